"""The stated baseline for Granite, which has no reference to run: a plain dispatch loop in Python.

It covers every operation but input, with arguments parsed and labels resolved beforehand.
"""

import sys


def parse(text):
    operations = [part.rstrip() for part in text.replace("\n", "").split(":")[1:]]
    return [
        (op[0], [int(a) if a.lstrip("-").isdigit() else a for a in op[1:].split(",")]) for op in operations
    ]


def run(program):  # noqa: C901 - one flat loop is the point
    labels = {arguments[0]: index for index, (symbol, arguments) in enumerate(program) if symbol == "@"}
    variables, stack, position = {}, [], 0

    def value(operand):
        return operand if type(operand) is int else variables[operand]

    while position < len(program):
        symbol, arguments = program[position]
        position += 1
        if symbol in "asmd":
            left, right = value(arguments[0]), value(arguments[1])
            if symbol == "m":
                result = left * right
            elif symbol == "d":
                result = left // right if (left < 0) == (right < 0) else -(-left // right)
            else:
                result = left + right if symbol == "a" else left - right
            if not -(2**63) <= result < 2**63:
                raise OverflowError
            variables[arguments[2]] = result
        elif symbol in "-+=":
            left, right = variables[arguments[1]], value(arguments[2])
            if left < right if symbol == "-" else left > right if symbol == "+" else left == right:
                position = labels[arguments[0]]
        elif symbol == "<":
            position = labels[arguments[0]]
        elif symbol in "^v":
            variables[arguments[0]] += 1 if symbol == "^" else -1
        elif symbol == ">":
            variables[arguments[1]] = arguments[0]
        elif symbol == "#":
            stack.append(position + 1)
        elif symbol == "|":
            position = stack.pop()
        elif symbol == "!":
            print(variables[arguments[0]])
        elif symbol == "%":
            variables[arguments[1]] = variables[arguments[0]]
        elif symbol == "*":
            text = f"{value(arguments[0])}{value(arguments[1])}"
            variables[arguments[2]] = int(text) if text.isdigit() and text[0] != "0" else text
        elif symbol == "&":
            variables[arguments[1]] = int(type(variables.get(arguments[0])) is int)
        elif symbol == "$":
            variables.pop(arguments[0], None)
        elif symbol == "~":
            return


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        run(parse(file.read()))
