"""A plug-in for the tests. `mirror://PATH` reads the files at PATH."""

from pathlib import Path

_FILES = (Path(__file__).parents[3] / "files" / "dist" / "index.js").as_uri()

PLUGIN = f"""
import {{ fileSource, sourceOptionsSchema }} from "{_FILES}";

export const connector = {{
  name: "mirror",
  schemes: ["mirror"],
  parseUrl: (url) => ({{ path: url.slice("mirror://".length) }}),
  source: {{ schema: sourceOptionsSchema, create: fileSource }},
}};
"""
