import os
import re
import subprocess
from pathlib import Path

import pyspark
import pytest
from servers import SETTING
from sessions import LOOPBACK

ROOT = Path(__file__).parents[4]
PAGES = [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("packages/*/README.md")]

pytestmark = [pytest.mark.jar, pytest.mark.once]


def blocks(page, heading="python"):
    return re.findall(rf"^```{heading}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def on_test_servers(code):
    for port, url in SETTING["documented"].items():
        code = code.replace(f"localhost:{port}", url.removeprefix("http://"))
        code = code.replace(f'"{port}"', f'"{url.rpartition(":")[2]}"')
    return code.replace('"localhost"', '"127.0.0.1"')


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: str(page.relative_to(ROOT)))
def test_the_python_examples_run(spark, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}

    for code in blocks(page):
        exec(compile(on_test_servers(code), str(page), "exec"), names)


def test_the_guide_runs_with_spark_submit(tmp_path):
    guide = ROOT / "docs/guides/run-on-spark.md"
    [job], [output] = blocks(guide, "python title=job.py"), blocks(guide, "text output")
    # The first command builds the jars, which this run has done already.
    _, submit = blocks(guide, "sh")

    (tmp_path / "job.py").write_text(on_test_servers(job))
    (tmp_path / "packages").symlink_to(ROOT / "packages")
    (tmp_path / "spark-defaults.conf").write_text("".join(f"{key} {on}\n" for key, on in LOOPBACK.items()))
    home = Path(pyspark.__file__).parent
    path = f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}"
    env = {**os.environ, "PATH": path, "SPARK_HOME": str(home), "SPARK_CONF_DIR": str(tmp_path)}

    command = ["bash", "-c", submit]
    done = subprocess.run(command, cwd=tmp_path, env=env, text=True, capture_output=True, timeout=400)
    assert output in done.stdout, done.stdout + done.stderr[-5000:]
