"""Answers `calibrate` as a careful person would, by looking at the true joint."""

import re


class Person:
    """An `Operator`. `script` has other answers, by a question's words: each is given once."""

    def __init__(self, arm, positions, marks=(0.15, 0.85), script=()):
        self.heard = []
        self._joints = {joint.name: joint for joint in arm.joints}
        self._positions = positions
        self._marks = marks
        self._script = list(script)

    def tell(self, text):
        self.heard.append(text)
        if named := re.match(r'\s*"(\w+)": \+ is', text):
            self._joint = self._joints[named[1]]
        elif end := re.search(r"near its ([-+]) end", text):
            self._mark, self._jogs = self._position, 0
            lower, upper = self._joint.limits
            self._aim = lower + (upper - lower) * self._marks[end[1] == "+"]
        elif "Come back" in text:
            self._aim = 0.8 * self._aim + 0.1 * sum(self._joint.limits)
            self._jogs = 0

    def ask(self, question):
        self.heard.append(question)
        if self._script and self._script[0][0] in question:
            answer = self._script.pop(0)[1]
            return answer() if callable(answer) else answer
        if "Move it about" in question:
            self._before = self._position
        if "[yes/no]" in question:
            return "no" if "again?" in question else "yes"
        if "Which way" in question:
            moved = self._position - self._before
            return "none" if abs(moved) < 1e-4 else "+" if moved > 0 else "-"
        if "Move by" in question:
            span = self._joint.limits[1] - self._joint.limits[0]
            left, self._jogs = self._aim - self._position, self._jogs + 1
            is_there = abs(left) < 0.04 * span or self._jogs > 12
            return "" if is_there else self._read_off(max(-span / 5, min(span / 5, 0.8 * left)))
        return self._read_off(self._position - self._mark * ("the mark" in question))

    @property
    def _position(self):
        return self._positions()[self._joint.name]

    def _read_off(self, value):
        return f"{self._joint.dimension.from_si(value):.1f}"
