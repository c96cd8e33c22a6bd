"""The manual's examples run. Its study and its plugin are run beside the tests of those."""

import io
import re
from dataclasses import replace

import pandas as pd
import pytest
import typer

import edgescope
from edgescope.analysis.protocol import load_protocol
from edgescope.cli.commands import app
from edgescope.gui.shell import manual
from manual import PAGES, commands, examples


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_commands(run, tmp_path):
    printed = {}
    for arguments in commands("docs/scripting.md"):
        code, printed[arguments[0]], messages = run(*arguments)
        assert code == 0, messages
    table = pd.read_csv(io.StringIO(printed["metrics"]))
    assert sorted(set(table.start)) == [70, 80]
    assert table.k.mean() < 0.3
    assert len(list(tmp_path.glob("segments/*.edf"))) == 1
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("page", ["README.md", "docs/scripting.md"])
def test_the_python(page, demo):
    demo.with_name("night.edf").write_bytes(demo.read_bytes())
    exec(examples(page, "python")[0], names := {})
    assert len(names["table"]) == 18
    assert names["table"].notna().all(axis=None)


def test_the_protocol_is_the_default(tmp_path):
    [text] = examples("docs/methods.md", "yaml")
    (file := tmp_path / "copy.yaml").write_text(text, "utf-8")
    shown, default = (replace(each, source="") for each in (load_protocol(file), load_protocol()))
    assert shown == default


def test_the_annotation_store_opens(run, demo):
    [text] = examples("docs/files.md", "json")
    header, put, remove = text.splitlines(keepends=True)
    for lines, expected in ((header + put, True), (header + put + remove, False)):
        demo.with_name("demo.edf.ab.edgescope.jsonl").write_text(lines, "utf-8")
        assert ("21.3\t28.7\tseizure\t\tab" in run("annotations", demo)[1]) == expected


def test_the_synopsis_has_each_commands_options_and_no_other():
    [synopsis] = examples("docs/scripting.md", "")
    listed = {}
    for entry in synopsis.split("edgescope ")[1:]:
        name = entry.split()[0] if entry[0].isalpha() else "review"
        listed.setdefault(name, set()).update(re.findall(r"--[\w-]+", entry))
    anywhere = {"--rate", "--unit"}
    assert listed == {
        name: {o for each in command.params for o in each.opts if o.startswith("--")} - anywhere
        for name, command in typer.main.get_command(app).commands.items()
    }


def test_the_public_functions_are_all_described():
    [page] = (each.read_text("utf-8") for each in PAGES if each.name == "scripting.md")
    assert [name for name in edgescope.__all__ if name not in page and name[0].islower()] == []


def test_the_readme_and_the_window_list_every_page_in_one_order():
    listed = re.findall(r"(?m)^\| \[.+?\]\(docs/(.+?)\)", PAGES[0].read_text("utf-8"))
    assert tuple(listed) == manual.PAGES
    assert set(listed) == {page.name for page in PAGES[1:]}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], link
