"""Fails if source files of a Rust crate import each other in a circle: import_cycles.py CRATE_ROOT...

A file imports the modules that it declares and those that its paths name. So a child that takes an
item from its parent, defined there or re-exported, closes a circle. Modules under #[cfg(test)] are
left out, as is a macro's `$crate`, which names nothing until it is expanded.
Cargo itself forbids circles between crates.

This reads the text. cargo-modules would resolve names properly, but has to compile rust-analyzer.
"""

import os
import re
import sys
from collections import deque
from collections.abc import Iterator
from pathlib import Path

ModulePath = tuple[str, ...]
# For each file, the files that it imports, each with the line that first does so.
Imports = dict[Path, dict[Path, int]]

TOKEN = re.compile(
    r"""//[^\n]* | /\*.*?\*/            # comments
    | b?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*"  # strings
    | '(?:\\.[^']*|[^'\\])'             # characters
    | :: | \w+ | \S""",
    re.VERBOSE | re.DOTALL,
)


class Source:
    """A file's tokens, without its comments."""

    def __init__(self, file: Path) -> None:
        self.text = file.read_text(encoding="utf-8")
        matches = [match for match in TOKEN.finditer(self.text) if not match[0].startswith(("//", "/*"))]
        self.tokens = [match[0] for match in matches]
        self.offsets = [match.start() for match in matches]

    def line(self, index: int) -> int:
        return self.text.count("\n", 0, self.offsets[index]) + 1

    def attributes(self, index: int) -> str:
        """What stands between the item before and this token, without spaces."""
        start = index
        while start > 0 and self.tokens[start - 1] not in (";", "{", "}"):
            start -= 1
        return "".join(self.tokens[start:index])

    def block_end(self, index: int) -> int:
        """The index after the brace that closes the one at this index."""
        depth = 0
        for end in range(index, len(self.tokens)):
            depth += {"{": 1, "}": -1}.get(self.tokens[end], 0)
            if depth == 0:
                return end + 1
        return len(self.tokens)

    def paths(self, index: int, base: ModulePath) -> Iterator[ModulePath]:
        """The absolute paths that start at this token: several where a `use` has braces."""
        token = self.tokens[index]
        if token == "{":
            end = self.block_end(index)
            while index < end - 1:
                if self.tokens[index] in ("{", ",") and self.tokens[index + 1] != "}":
                    yield from self.paths(index + 1, base)
                index += 1
                if self.tokens[index] == "{":
                    index = self.block_end(index)
            return
        path = {"crate": (), "super": base[:-1], "self": base}.get(token, (*base, token))
        if self.tokens[index + 1 : index + 2] == ["::"]:
            yield from self.paths(index + 2, path)
        else:
            yield path


class Crate:
    """The modules that a root file declares, at any depth, and the paths that they name."""

    def __init__(self, root: Path) -> None:
        self.files: dict[ModulePath, Path] = {}
        self.mentions: list[tuple[Path, int, ModulePath]] = []
        self.read_file(root, (), root.parent)

    def read_file(self, file: Path, module: ModulePath, folder: Path) -> None:
        source = Source(file)
        self.read_module(file, source, range(len(source.tokens)), module, folder)

    def read_module(self, file: Path, source: Source, span: range, module: ModulePath, folder: Path) -> None:
        self.files[module] = file
        tokens, index = source.tokens, span.start
        while index < span.stop:
            is_first_segment = tokens[index + 1 : index + 2] == ["::"] and tokens[index - 1] not in ("::", "in", "$")
            if tokens[index] in ("crate", "super") and is_first_segment:
                self.mentions += [(file, source.line(index), path) for path in source.paths(index, module)]
            elif tokens[index] == "mod":
                index = self.read_child(file, source, index, module, folder) - 1
            index += 1

    def read_child(self, file: Path, source: Source, index: int, parent: ModulePath, folder: Path) -> int:
        """Reads the module declared at this token, and gives the index after its declaration."""
        name, is_inline = source.tokens[index + 1], source.tokens[index + 2] == "{"
        module, attributes = (*parent, name), source.attributes(index)
        end = source.block_end(index + 2) if is_inline else index + 3
        if "#[cfg(test)]" in attributes:
            return end
        if is_inline:
            self.read_module(file, source, range(index + 3, end), module, folder / name)
            return end
        if given := re.search(r'#\[path="(.*?)"\]', attributes):
            child = Path(os.path.normpath(file.parent / given[1]))
            self.read_file(child, module, child.parent)
        else:
            child = folder / f"{name}.rs"
            self.read_file(child if child.exists() else folder / name / "mod.rs", module, folder / name)
        self.mentions.append((file, source.line(index), module))
        return end

    def imports(self) -> Imports:
        imports: Imports = {file: {} for file in self.files.values()}
        for file, line, path in self.mentions:
            while path not in self.files:
                path = path[:-1]
            if self.files[path] != file:
                imports[file].setdefault(self.files[path], line)
        return imports


def shortest_cycle(imports: Imports, start: Path) -> list[Path]:
    """The files of a shortest circle through this one, or none."""
    routes, seen = deque([[start]]), {start}
    while routes:
        route = routes.popleft()
        for file in imports[route[-1]]:
            if file == start:
                return route
            if file not in seen:
                seen.add(file)
                routes.append([*route, file])
    return []


def main(roots: list[str]) -> int:
    found = 0
    for root in roots:
        imports = Crate(Path(root)).imports()
        cycles: dict[frozenset[Path], list[Path]] = {}
        for file in sorted(imports):
            if cycle := shortest_cycle(imports, file):
                cycles.setdefault(frozenset(cycle), cycle)
        for cycle in cycles.values():
            steps = [f"{file}:{imports[file][after]}" for file, after in zip(cycle, cycle[1:] + cycle[:1])]
            print("circular import:", " -> ".join([*steps, str(cycle[0])]))
        found += len(cycles)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
