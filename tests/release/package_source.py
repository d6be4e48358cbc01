"""What a release's Python package offered, read from its source so that it need not be built."""

import ast
from inspect import Parameter


class Package:
    def __init__(self, release):
        folder = release.source / "src/python/ndfa"
        self._modules = {p.stem: ast.parse(p.read_text()).body for p in folder.glob("*.py*")}
        self.names = ast.literal_eval(self._find("__init__", "__all__"))

    def _find(self, module, name):
        """The function, class or assigned value that a name stands for, following imports."""
        for node in self._modules[module]:
            match node:
                case ast.FunctionDef() | ast.ClassDef() if node.name == name:
                    return node
                case ast.Assign(targets=[ast.Name(id=found)]) if found == name:
                    return node.value
                case ast.AnnAssign(target=ast.Name(id=found)) if found == name:
                    return node.value
                case ast.ImportFrom(module=source) if source.startswith("ndfa."):
                    for alias in node.names:
                        if (alias.asname or alias.name) == name:
                            return self._find(source.removeprefix("ndfa."), alias.name)
        return None

    def public(self, kind):
        found = {name: self._find("__init__", name) for name in self.names}
        return {name: node for name, node in found.items() if isinstance(node, kind)}

    def callables(self):
        """Functions by their names, and methods as Class.method."""
        found = self.public(ast.FunctionDef)
        for name, node in self.public(ast.ClassDef).items():
            found |= {f"{name}.{m.name}": m for m in methods(node) if not m.decorator_list}
        return found

    def choices(self, annotation):
        """The words that an annotation allows through the aliases of Literal."""
        names = (node.id for node in ast.walk(annotation) if isinstance(node, ast.Name))
        aliases = filter(None, (self._find("_arguments", name) for name in names))
        return [
            word.value
            for alias in aliases
            for word in ast.walk(alias)
            if isinstance(word, ast.Constant) and isinstance(word.value, str)
        ]


def methods(class_node):
    return [
        node
        for node in class_node.body
        if isinstance(node, ast.FunctionDef)
        and (node.name == "__init__" or not node.name.startswith("_"))
    ]


def fields(class_node):
    return [node.target.id for node in class_node.body if isinstance(node, ast.AnnAssign)]


def attributes(class_node):
    """The public names that the class declares, defines or assigns to self."""
    assigned = [
        node.attr
        for node in ast.walk(class_node)
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and ast.unparse(node.value) == "self"
    ]
    names = {*assigned, *fields(class_node), *(method.name for method in methods(class_node))}
    return sorted(name for name in names if not name.startswith("_"))


def parameters(function):
    """Annotations stay as syntax trees, and defaults are evaluated."""
    given = function.args
    positional = given.posonlyargs + given.args
    defaults = dict(zip(reversed(positional), reversed(given.defaults), strict=False))
    defaults |= dict(zip(given.kwonlyargs, given.kw_defaults, strict=True))
    kinds = {
        Parameter.POSITIONAL_ONLY: given.posonlyargs,
        Parameter.POSITIONAL_OR_KEYWORD: given.args,
        Parameter.VAR_POSITIONAL: [given.vararg],
        Parameter.KEYWORD_ONLY: given.kwonlyargs,
        Parameter.VAR_KEYWORD: [given.kwarg],
    }
    return [
        Parameter(
            node.arg,
            kind,
            default=ast.literal_eval(defaults[node]) if defaults.get(node) else Parameter.empty,
            annotation=node.annotation,
        )
        for kind, nodes in kinds.items()
        for node in filter(None, nodes)
    ]
