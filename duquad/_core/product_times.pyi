from duquad._core.problem import Problem
from duquad._input.arrays import Vector

def time_products(
    problem: Problem, z: Vector, lambda_rows: Vector, repeats: int
) -> tuple[float, float, float]: ...
