"""Seeded OpenQASM programs that mix Cliffords with all that must be left alone, and a judge."""

import math
import random
import re

import numpy as np
import openqasm3
from openqasm3 import ast
from qiskit.circuit.library import get_standard_gate_name_mapping

WIDTH = 4
CLIFFORDS = {"h": 1, "s": 1, "sdg": 1, "x": 1, "z": 1, "sx": 1, "cx": 2, "cz": 2, "swap": 2}
# Under standard names, it defines other gates.
HEAD = f"""OPENQASM 3.0;
include "stdgates.inc";
input float theta;
const int n = 2;
gate rzz(t) a, b {{ cx a, b; rx(t) b; h a; }}
gate ecr a, b {{ cz a, b; s b; gphase(0.4); }}
gate iswap a, b {{ t a; cx b, a; }}
gate wide a, b, c {{ cx a, b; h c; ecr c, a; cx a, b; }}
gate chain a, b, c {{ x a; cx a, b; cz b, c; h c; }}
gate paused a, b {{ x a; barrier b, a; x a; cx a, b; }}
gate nothing a, b, c {{ }}
def mix(qubit a, qubit b) {{ cx a, b; h a; cx a, b; cx a, b; }}
qubit[{WIDTH}] q;
bit[2] flags;
let pair = q[1:2];
"""
# Statements that must come back as they were written, by a mark that only they have.
KEPT = re.compile(
    r"rzz\(.*?;|iswap.*?;|\w+\([^)]*theta.*?;|mix\(.*?;|/\*.*?\*/|//.*|q\[i.*?;|chain.*?;|int q.*?}"
)


def statement(rng, on_line, depth=0):
    a, b, c = (f"q[{qubit}]" for qubit in rng.sample(range(WIDTH), 3))
    if rng.random() < 0.7:
        name = rng.choice([*CLIFFORDS, "cx", "cx"])
        return f"{name} {a}{f',{b}' * (CLIFFORDS[name] - 1)};"
    inner = [statement(rng, on_line, depth + 1) for _ in range(5 * (depth < 2))]
    changing = [
        f"ecr {a}, {b};",
        f"wide {a}, {b}, {c};",
        f"rz(pi / n) {a};",
        f"inv @ s {a};",
        f"ctrl @ z {a}, {b};",
        f"{rng.choice(['t', 'tdg', 'rx(0.3)', 'rx(-0.3)'])} {rng.choice([a, 'q[0]', 'q'])};",
        "h q;",
        "cx pair[1], pair[0];",
        f"barrier {a}, {b};",
        f"paused {a}, {b};",
        # These do nothing.
        f"id {a};",
        f"cp(0) {a}, {b};",
        f"nothing {a}, {b}, {c};",
        # A name that is given after some gates.
        "let r{0} = q[2:3]; cx r{0}[1], r{0}[0];".format(rng.randrange(10**9)),
        "const int k{0} = 2; rx(pi / k{0}) q[k{0}];".format(rng.randrange(10**9)),
    ]
    blocks = [
        f"for int i in [0:1] {{ {' '.join(inner)} }}",
        f"if (flags[{rng.randrange(2)}]) {{\n  " + "\n  ".join(inner) + "\n} else { x q[0]; }",
    ]
    # What stays must be on an edge, if there is a map.
    near = rng.randrange(WIDTH - 2)
    if on_line:
        a, b, c = (f"q[{near + step}]" for step in (0, 1, 2))
    fixed = [
        f"rzz(0.3)  {a},{b};",
        f"iswap {a}, {b};",
        f"rx(2 * theta) {a};",
        f"cp(theta)  {a}, {b};",
        f"/* cx {a}, {b}; */",
        f"// }} gate {rng.random()}\n",
        # Calls without braces.
        f"if (flags[0]) cx {a}, {b};",
        f"if (flags[1]) chain {a}, {b}, {c}; else h q;",
        f"for int i in [0:2] chain {a}, {b}, {c};",
        f"\n@keep\nchain {a}, {b}, {c};",
        # Blocks that hide a name.
        "for int q in [0:1] { s pair[0]; s pair[0]; cx pair[0], pair[1]; }",
        "{ let w = q; let q = w[2:3]; s w[0]; s w[0]; h q[1]; }",
        f"{{ rz(pi) {a}; s {a}; const float pi = 1.0; sx {a}; rz(pi) {a}; }}",
    ]
    unroutable = [f"mix({a}, {b});", "for int i in [0:2] cx q[i], q[i + 1];"]
    return rng.choice(changing + fixed + blocks * 4 + unroutable * (not on_line))


def program(seed, length=30, on_line=False):
    rng = random.Random(seed)
    statements = (statement(rng, on_line) + rng.choice("\n\n\n ") for _ in range(length))
    return HEAD + "".join(statements)


class Judge:
    """Runs a program on the identity matrix, by the reference parser and Qiskit's matrices."""

    def __init__(self, text, has_fences=True, **values):
        self.state = np.eye(2**WIDTH, dtype=complex).reshape([2] * WIDTH + [-1])
        self.definitions, self.joining, self.has_fences = {}, [], has_fences
        self.outermost = {"pi": math.pi, **values}
        self.run(openqasm3.parse(text).statements, self.outermost)

    def value(self, node, names):
        match node:
            case ast.Identifier():
                return names[node.name]
            case ast.IndexedIdentifier():
                return names[node.name.name][self.value(node.indices[0][0], names)]
            case ast.IndexExpression():
                return self.value(node.collection, names)[self.value(node.index[0], names)]
            case ast.RangeDefinition():
                return slice(self.value(node.start, names), self.value(node.end, names) + 1)
            case ast.UnaryExpression():
                return -self.value(node.expression, names)
            case ast.BinaryExpression():
                a, b = self.value(node.lhs, names), self.value(node.rhs, names)
                return {"+": a + b, "-": a - b, "*": a * b, "/": a / (b or 1)}[node.op.name]
        return node.value

    def call(self, name, angles, qubits, modifiers, names):
        if name in self.definitions:
            formals, body = self.definitions[name]
            return self.run(
                body, self.outermost | dict(zip(formals, [*angles, *qubits], strict=True))
            )
        gate = get_standard_gate_name_mapping()[name.lower()].base_class(*angles)
        for modifier in modifiers:
            gate = gate.inverse() if modifier.modifier.name == "inv" else gate.control()
        size, axes = len(qubits), qubits[::-1]
        matrix = gate.to_matrix().reshape([2] * 2 * size)
        moved = np.tensordot(matrix, self.state, (range(size, 2 * size), axes))
        self.state = np.moveaxis(moved, range(size), axes)
        self.joining += [qubits] * (size > 1)
        return None

    def run(self, statements, names):
        for node in statements:
            match node:
                case ast.QubitDeclaration():
                    names[node.qubit.name] = [*range(WIDTH)]
                case ast.ConstantDeclaration():
                    names[node.identifier.name] = self.value(node.init_expression, names)
                case ast.AliasStatement():
                    names[node.target.name] = self.value(node.value, names)
                case ast.QuantumGateDefinition():
                    formals = [each.name for each in node.arguments + node.qubits]
                    self.definitions[node.name.name] = formals, node.body
                case ast.SubroutineDefinition():
                    formals = [each.name.name for each in node.arguments]
                    self.definitions[node.name.name] = formals, node.body
                case ast.QuantumPhase():
                    self.state = self.state * np.exp(1j * self.value(node.argument, names))
                case ast.QuantumGate():
                    angles = [self.value(each, names) for each in node.arguments]
                    operands = np.broadcast_arrays(*(self.value(q, names) for q in node.qubits))
                    for qubits in np.column_stack(operands).tolist():
                        self.call(node.name.name, angles, qubits, node.modifiers, names)
                case ast.ExpressionStatement(expression=call):
                    qubits = [self.value(each, names) for each in call.arguments]
                    self.call(call.name.name, [], qubits, [], names)
                case ast.ForInLoop():
                    for index in range(9)[self.value(node.set_declaration, names)]:
                        self.run(node.block, names | {node.identifier.name: index})
                case ast.BranchingStatement():
                    is_met = self.value(node.condition, names)
                    self.run(node.if_block if is_met else node.else_block, dict(names))
                case ast.CompoundStatement():
                    self.run(node.statements, dict(names))
                case ast.QuantumBarrier():
                    # A gate that passes a barrier shows, as this does not commute with it.
                    for qubit in sorted(
                        self.value(q, names) for q in node.qubits if self.has_fences
                    ):
                        self.call("u", [0.3, 0.7, 1.1], [qubit], [], names)
                case _:
                    assert isinstance(
                        node, ast.Include | ast.IODeclaration | ast.ClassicalDeclaration
                    )
