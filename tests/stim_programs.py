"""Seeded Stim programs with every instruction that Stim has, and a judge."""

import random

import kerdock as kd
import stim

WIDTH = 5
GATES = stim.gate_data()
UNITARY = [name for name, data in GATES.items() if data.is_unitary]
CHECKS = ("DETECTOR", "OBSERVABLE_INCLUDE")
# These follow only what they belong to.
OTHERS = sorted(GATES.keys() - {*UNITARY, "ELSE_CORRELATED_ERROR"})


def targets(rng, data, is_near):
    """One group of them. If it `is_near`, its qubits are neighbours on a line."""
    first = rng.randrange(WIDTH - 1)
    qubits = rng.sample([first, first + 1], 2) if is_near else rng.sample(range(WIDTH), 4)
    sign = "!" * (rng.random() < 0.3)
    if data.name in CHECKS:
        return "rec[-1]"
    if data.name == "MPAD":
        return rng.choice("01")
    if data.takes_pauli_targets:
        factors = [rng.choice("XYZ") + str(q) for q in qubits[: rng.randint(1, len(qubits))]]
        return (
            " ".join(factors) if "E" in data.name else sign + rng.choice(["*", " * "]).join(factors)
        )
    size = 2 if data.is_two_qubit_gate else data.name not in ("TICK", "SHIFT_COORDS")
    is_inverted = data.produces_measurements and "HERALD" not in data.name
    return sign * is_inverted + " ".join(map(str, qubits[:size]))


def line(rng, name, on_line, depth=0):
    data, tag = GATES[name], rng.choice(["", "", "", "", "", "", "[a # {b\\C]"])
    if name == "REPEAT":
        body = lines(rng, 6 * (depth < 2), on_line, False, depth + 1)
        return f"REPEAT{tag} 2 {{\n" + "".join(f"    {each}\n" for each in body) + "}"
    count = data.num_parens_arguments_range[0] or rng.choice(data.num_parens_arguments_range[:2])
    numbers = ["0" if name in CHECKS else repr(rng.random() / 20) for _ in range(count)]
    groups = [
        targets(rng, data, on_line and (tag or not data.is_unitary or on_line == "all"))
        for _ in range(rng.randint(1, 3))
    ]
    if name in ("CX", "CY", "CZ") and rng.random() < 0.3:
        groups.insert(1, f"{rng.choice(['rec[-1]', 'sweep[2]'])} {rng.randrange(WIDTH)}")
    word = rng.choice([*data.aliases, name.lower()])
    text = f"{word}{tag}{f'({chr(44).join(numbers)})' * bool(numbers)} {' '.join(groups)}".rstrip()
    if name == "E":
        text += "\n# or else\n" + line(rng, "ELSE_CORRELATED_ERROR", on_line)
    return text + rng.choice(["", "", "", f"  # remark {rng.random()} é {{"])


def lines(rng, count, on_line, has_checks, depth=0):
    others = [name for name in OTHERS if has_checks or name not in CHECKS] + ["R", "REPEAT"] * 3
    names = [
        rng.choice(rng.choice([UNITARY, ["CX", "H", "S"], UNITARY, others])) for _ in range(count)
    ]
    return [line(rng, name, on_line, depth) for name in names]


def program(seed, length=40, on_line=False):
    """Every third one has detectors, among which no gate is routed."""
    rng, has_checks = random.Random(seed), seed % 3 == 0
    found = lines(rng, length, "all" if on_line and has_checks else on_line, has_checks)
    return "\n".join(["M 0", *found, *["DETECTOR rec[-1]"] * has_checks, ""])


def pieces(circuit):
    """Each instruction in its smallest parts, with its loops unrolled."""
    for item in circuit:
        if item.name == "REPEAT":
            yield from [*pieces(item.body_copy())] * item.repeat_count
            continue
        for group in item.target_groups() or [[]]:
            if item.name in ("SPP", "SPP_DAG", "MPP"):
                group = [t for factor in group for t in (stim.target_combiner(), factor)][1:]
            yield stim.CircuitInstruction(item.name, group, item.gate_args_copy(), tag=item.tag)


class Judge:
    """Runs a program on halves of Bell pairs. All that must stay is a random Clifford on its qubits
    and two more, so that any gate that passes it shows."""

    def __init__(self, circuit, keep_barriers=True, from_zero=False):
        simulator, unused = stim.TableauSimulator(), 2 * WIDTH + 2
        for qubit in range(WIDTH * (not from_zero)):
            simulator.do(stim.Circuit(f"H {qubit}\nCX {qubit} {WIDTH + qubit}"))
        keeps_joins = keep_barriers and bool(circuit.num_detectors or circuit.num_observables)
        self.kept, self.joining = [], []
        for item in pieces(circuit):
            values = [t.qubit_value for t in item.targets_copy() if not t.is_combiner]
            qubits = [
                q for q in values if q is not None and item.name not in ("MPAD", "QUBIT_COORDS")
            ]
            is_gate = item.name in UNITARY and None not in values
            self.joining += [qubits] * (is_gate and len(qubits) > 1)
            if is_gate and not item.tag and not (keeps_joins and qubits[1:]):
                simulator.do(item)
            elif item.name != "TICK" or item.tag or keep_barriers:
                self.kept.append(item)
                wires = [
                    *(range(WIDTH) if item.name == "TICK" else {*qubits}),
                    2 * WIDTH,
                    2 * WIDTH + 1,
                ]
                clifford = kd.random_cliffords(len(wires), 1, seed=len(self.kept))[0]
                simulator.do_tableau(clifford.to_stim(), wires)
                if item.name in ("R", "MR"):
                    simulator.swap(qubits[0], unused)
                    unused += 1
        simulator.set_num_qubits(unused)
        self.state = simulator.canonical_stabilizers()
