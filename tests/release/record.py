"""Makes `files/` and `answers/`. They must come from release 0adac0c, never from later code.

To add a case, copy this folder into a checkout of that commit, and run it there with that commit's requirements:

    git worktree add ../release 0adac0c
    cp -r tests/release ../release/tests/
    cd ../release && python -m tests.release.record

Then copy back the new files and answers.
"""

import io
import json
import pickle
import re
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from urllib.parse import parse_qs

from explorer import ExplainableClustering
from explorer.export import load, save
from tests.conftest import Run, main
from tests.release import commands, library, links, trees
from tests.release.pickles import MODELS
from tests.release.recorded import ANSWERS, FILES, plain
from tests.release.tables import write_tables

# The parts of a page whose figures are pinned: as a rule, what is in bold.
BOLD = r"\*\*(.*?)\*\*"
PARTS = {
    "explore": r"(?s)^(.*?</strong>)",
    "compare": BOLD + r"|cheapest has (\S+)|dearest (\S+)|re-centred price (\S+)",
    "lesson=4": r"(\d+ pairs)|(\d+ of \d+ trees)",
    "lesson=6": r"\$ = (\S+)|floor, (\S+)",  # the price in bold depends on the refined search
}


def cutwise(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(argument) for argument in arguments])
    assert status == 0, err.getvalue()
    return Run(status, out.getvalue(), err.getvalue())


def command_answers(folder):
    commands.fit_centers_alone(cutwise, folder / "tree.json")
    return {arguments: commands.fit(cutwise, arguments) for arguments in commands.FITS} | {
        "flags": {command: commands.flags_of(cutwise, command) for command in commands.COMMANDS},
        "centres alone": library.arrays_of(load(folder / "tree.json").tree),
    }


def save_tree(name, tree):
    """Only a data frame can say that numbers are categories, so the library fits the trees without flags."""
    if tree.flags is None:
        frame = library.members()[tree.columns.split(",")]
        model = ExplainableClustering(min(3 * frame.shape[1], 7), method="imm", scale="minmax").fit(frame)
        save(model.rules_, trees.path_of(name))
    else:
        flags = ["--method", "imm", "--columns", tree.columns, *tree.flags.split(), "--save", trees.path_of(name)]
        cutwise("fit", FILES / tree.fitted_on, *flags)


def tree_answers(folder):
    for name, tree in trees.TREES.items():
        save_tree(name, tree)
    return {
        f"{name} on {table}": {
            "apply": trees.labels_by_apply(cutwise, name, table, folder),
            "pandas": trees.labels_by_pandas(name, table),
            "read_table": trees.labels_by_read_table(name, table),
        }
        for name, table in trees.PAIRS
    }


def pickle_answer(name, parameters, rows):
    model = ExplainableClustering(**parameters).fit(rows())
    (FILES / f"{name}.pickle").write_bytes(pickle.dumps(model, protocol=4))
    return {"fit": library.outcome_of(model), "predict": model.predict(rows()), "parameters": model.get_params()}


def link_answer(page, query):
    """The bare link records the default of every setting, and the others the settings that they name."""
    link = parse_qs(query)
    app = links.open_page(page, **link)
    every = [name for queries in links.LINKS.values() for each in queries for name in parse_qs(each)]
    pattern = PARTS.get(page) or PARTS.get(query.split("&")[0], BOLD)
    parts = [found[found.lastindex] for found in re.finditer(pattern, links.statement_of(app, page))]
    return {
        "settings": {name: app.session_state[name] for name in link or every if name not in links.PLAYER},
        "figures": links.figures_in(" ".join(parts)),
    }


def write(topic, answers):
    """One line for each case."""
    lines = [f"{json.dumps(case)}: {json.dumps(plain(answer))}" for case, answer in answers.items()]
    (ANSWERS / f"{topic}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(folder):
    (FILES / "trees").mkdir(parents=True, exist_ok=True)
    ANSWERS.mkdir(exist_ok=True)
    write_tables()
    write("trees", tree_answers(folder))
    write("pickles", {name: pickle_answer(name, *model) for name, model in MODELS.items()})
    write("library", {name: call() for name, call in library.CALLS.items()})
    write("commands", command_answers(folder))
    pages = [(page, query) for page, queries in links.LINKS.items() for query in queries]
    write("links", {f"{page}?{query}": link_answer(page, query) for page, query in pages})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore", category=UserWarning):
        record(Path(scratch))
