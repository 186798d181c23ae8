"""A million points of weld, from the file to sections that are ready to solve.

python benchmarks/clouds.py
"""

import sys
import tempfile
import time
from pathlib import Path

import meshio
import numpy as np

from weldsif.study.case.file import load_case

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from welds import Weld, posed

WELD = Weld(length=200, plate=17.2, wander=0.5, steepening=10)


def write_files(folder: Path) -> list[Path]:
    points = posed(WELD.cloud(0.1, noise=0.02, outliers=0.01), 1)
    np.savetxt(folder / "text.xyz", points, fmt="%.4f")
    meshio.write_points_cells(folder / "binary.ply", points, [])
    meshio.write_points_cells(folder / "text.ply", points, [], binary=False)
    header = f"FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS {len(points)}\nDATA binary\n"
    (folder / "binary.pcd").write_bytes(header.encode() + points.astype("<f4").tobytes())
    corners, triangles = WELD.grid(0.1, 0.1, noise=0.02)
    mesh = meshio.Mesh(posed(corners, 1), [("triangle", triangles)])
    mesh.write(folder / "binary.stl", binary=True)
    print(f"{len(points):,} points; the STL has {len(corners):,}, in {len(triangles):,} triangles")
    return sorted(folder.iterdir())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for path in write_files(Path(folder)):
            case = path.with_suffix(".toml")
            joint = f'type = "profile"\nthickness = 16\nunit = "mm"\nfile = "{path.name}"'
            case.write_text(f"[joint]\n{joint}\n", encoding="utf-8")
            start = time.process_time()
            toes = len(load_case(case).sweep.jobs)
            print(f"{path.name:12}{time.process_time() - start:6.1f} s of CPU, {toes} toes")


if __name__ == "__main__":
    main()
