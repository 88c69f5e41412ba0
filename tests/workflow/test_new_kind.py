"""A kind of experiment is one folder, and needs no edit of any other file."""

from workflow.checkout import Checkout

FILES = {
    "__init__.py": '"""The cost of the standard method."""',
    "schema.yaml": """
required: [lines]
properties:
  lines: {$ref: "#/$defs/count"}
""",
    "plan.py": """
from ...experiments import methods, rows, variants

def experiment(config, name):
    entry = config["experiments"][name]
    sweep = entry | {"n": 12, "m": 12, "s": entry["lines"]}
    return rows.of_sweeps(config, name, _variants, {name: sweep})

def _variants(config, sweep, draws):
    return variants.convex(config, [methods.STANDARD])
""",
    "figure.py": """
from ...figures import canvas

def draw(stored):
    figure, (axes,) = canvas.panels(1, 2)
    axes.hist(stored.tables["scores"]["objective"])
    return figure
""",
}
TABLE = """
def tables(scores, compared):
    return {"summary": scores.groupby("s", as_index=False)["objective"].mean()}
"""


def test_a_new_folder_gets_its_figure_and_may_later_add_its_own_table(tmp_path):
    tree = Checkout(tmp_path, {"experiments": {"cost": {"kind": "toy", "trials": 3, "lines": 2}}})
    folder = tmp_path / "src/priorsr_paper/kinds/toy"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    tree.run("cost")
    assert (tmp_path / "figures/cost.png").read_bytes().startswith(b"\x89PNG")
    (folder / "table.py").write_text(TABLE)
    remade = tree.remade("figures/data/cost.csv")
    assert remade == {"results/aggregate/cost.h5", "figures/data/cost.csv"}
    assert tree.tables()["cost.csv"].startswith(b"s,objective\n2,")
