import re
from pathlib import Path

import pytest
from servers import SETTING

ROOT = Path(__file__).parents[4]
PAGES = [*ROOT.glob("README.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("packages/*/README.md")]


pytestmark = [pytest.mark.jar, pytest.mark.once]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: str(page.relative_to(ROOT)))
def test_the_python_examples_run(spark, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}

    for code in examples(page):
        for port, url in SETTING["documented"].items():
            code = code.replace(f"localhost:{port}", url.removeprefix("http://"))
            code = code.replace(f'"{port}"', f'"{url.rpartition(":")[2]}"').replace(
                '"localhost"', '"127.0.0.1"'
            )
        exec(compile(code, str(page), "exec"), names)
