"""How long the exact worst case takes: python benchmarks/worst_case.py [cart] [robot] [aircraft]"""

import sys
import time

from plants import PLANTS, worst_case_of


def main():
    print("| plant | steps | operations | exact | regions | infeasible parts | seconds | CPU s |")
    print("| --- " * 8 + "|")
    for name in sys.argv[1:] or PLANTS:
        began, used = time.perf_counter(), time.process_time()
        worst = worst_case_of(name)
        seconds, cpu = time.perf_counter() - began, time.process_time() - used
        print(
            f"| {name} | {worst.iterations} | {worst.operations} | {worst.exact} "
            f"| {worst.regions} | {len(worst.infeasible)} | {seconds:.1f} | {cpu:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
