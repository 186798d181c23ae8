"""Pieces of case files."""

JOINT = """
[joint]
type = "t"
thickness = 26
attachment = 26
leg = 16
angle = 45
radius = 1
"""
DEPTHS = """
[calibration]
a_over_t = [0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5]
"""
LIFE = """
[life]
initial_depth = 0.5
final_depth = 13
[life.stress]
bending = 150
[life.law]
name = "paris"
C = 5.36e-12
m = 3
units = "m"
"""
CASE = JOINT + DEPTHS + LIFE


def life_from(table):
    return LIFE.replace("[life]", f'[life]\ntable = "{table}"')


def write(folder, text, name="case.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name
