import html
import json
import re
import subprocess
from dataclasses import replace

from kplexbench.analysis.report import render_report
from kplexbench.analysis.selection import Selection
from tests.support.commands import invoke
from tests.support.results import HOSTILE_NAMES, needs_program, results_of, run, store

# Runs inside the page, as a reader would use it, and leaves what it saw in the document.
PROBE = """<script>
addEventListener("load", () => {
  const $ = (query) => document.querySelector(query);
  const column = (name) => {
    const place = [...$("#run-table thead tr").cells].findIndex((c) => c.textContent === name);
    return [...$("#run-table tbody").rows].map((row) => row.cells[place].textContent);
  };
  const headings = [...document.querySelectorAll("#run-table th button")];
  const sort = (name) => headings.find((button) => button.textContent === name).click();
  const enter = (field, value, event) => {
    field.value = value;
    field.dispatchEvent(new Event(event));
  };
  const seen = {
    title: document.title,
    count: $("#count").textContent,
    instances: column("instance"),
    elements: document.querySelectorAll("*").length,
    injected: document.querySelectorAll("b").length,
    images: [...document.images].map((image) => image.naturalWidth > 0),
    requests: performance.getEntriesByType("resource").length,
    firstTable: $("h3").textContent,
  };
  sort("seconds");
  sort("seconds");
  seen.slowest = column("seconds").slice(0, 2);
  $("#next").click();
  seen.nextPage = $("#count").textContent;
  enter($("#search"), SEARCH, "input");
  seen.found = $("#count").textContent;
  const statuses = $("select[name=status]");
  enter(statuses, [...statuses.options].find((o) => o.text === "optimal").value, "change");
  seen.chosen = $("#count").textContent;
  document.body.replaceChildren(JSON.stringify(seen));
});
</script>"""


def in_browser(page, search, folder):
    probe = PROBE.replace("SEARCH", json.dumps(search))
    (folder / "probe.html").write_text(page.replace("</head>", f"{probe}</head>"), encoding="utf-8")
    offline = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
    offline += ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", *offline]
    command += [f"--user-data-dir={folder / 'profile'}", "--dump-dom", folder / "probe.html"]
    document = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", document, re.DOTALL)[1]))


@needs_program("chromium")
def test_names_stay_text_and_the_page_needs_no_network(tmp_path):
    records = [run(HOSTILE_NAMES[3], name, n + 1.0) for n, name in enumerate(HOSTILE_NAMES)]
    records.append(run(HOSTILE_NAMES[3], "<b>", 0.5, "wrong", k=3, message="<b>bad</b>"))
    directory = store(tmp_path / "<b>", records)
    assert invoke("report", directory).stdout == f"{directory / 'report.html'}\n"
    page = (directory / "report.html").read_text(encoding="utf-8")
    assert not re.search(r"""(src|href)=["'](?!data:|#)""", page)
    seen = in_browser(page, "<B> hacked", tmp_path)
    assert (seen["title"], seen["injected"], seen["requests"]) == ("<b>: kplexbench report", 0, 0)
    assert set(seen["instances"]) == set(HOSTILE_NAMES)
    assert set(seen["images"]) == {True}
    assert seen["firstTable"].startswith("Flagged answers")
    assert (seen["found"], seen["chosen"]) == ("1 to 2 of 2", "1 to 1 of 1")


@needs_program("chromium")
def test_fifty_thousand_runs_sort_and_filter_in_a_small_document(tmp_path):
    graphs = [run("a", f"graph-{number}-x") for number in range(250)]
    records = [
        replace(graph, seed=seed, seconds=(200 * place + seed) / 1000, cutoff=40.0)
        for place, graph in enumerate(graphs)
        for seed in range(1, 201)
    ]
    page = render_report("large", [results_of(records)], Selection())
    seen = in_browser(page, "graph-7-x", tmp_path)
    assert len(page) < 4_000_000
    assert seen["elements"] < 5000
    assert (seen["count"], seen["nextPage"]) == ("1 to 50 of 50,000", "51 to 100 of 50,000")
    assert seen["slowest"] == ["50.000", "49.999"]
    assert seen["found"] == "1 to 50 of 200"
