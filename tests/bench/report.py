"""Prints the benchmark's tables as Markdown, and draws its figures."""

import argparse
import re
from pathlib import Path

import results
import tables


def fill(page: str, texts: dict[str, str]) -> str:
    """Puts each table between `<!-- bench NAME -->` and the next `<!-- /bench -->`."""
    known = {table.__name__ for table in tables.TABLES}

    def replacement(match: re.Match[str]) -> str:
        name = match[1]
        if name not in known:
            raise SystemExit(f"the page asks for {name}; the tables are {', '.join(sorted(known))}")
        if name not in texts:
            print(f"No results for {name}: that table is left as it was.")
            return match[0]
        return f"<!-- bench {name} -->\n\n{texts[name]}\n<!-- /bench -->"

    return re.sub(r"<!-- bench (\w+) -->.*?<!-- /bench -->", replacement, page, flags=re.DOTALL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="the JSON file that bench.py wrote")
    parser.add_argument("--figures", type=Path, help="a folder for the pictures")
    parser.add_argument("--page", type=Path, help="a Markdown file. " + (fill.__doc__ or ""))
    arguments = parser.parse_args()
    if not arguments.results.exists():
        raise SystemExit(f"{arguments.results} does not exist: run `make bench` first")
    record = results.load(arguments.results)
    texts = tables.markdown(record)
    if arguments.page:
        arguments.page.write_text(fill(arguments.page.read_text(), texts))
    else:
        print("\n".join(f"## {name}\n\n{text}" for name, text in texts.items()))
    if arguments.figures:
        import figures

        for file in figures.draw(record, arguments.figures):
            print(f"Drew {file}")


if __name__ == "__main__":
    main()
