"""Solves one chain with one native peer: stationary.py FOLDER PEER SECONDS.

FOLDER holds Q in compressed rows and the likeliest state, which is fixed to leave a non-singular
system. The answer goes to FOLDER/answer, and the time and peak memory to standard output as JSON.
The time runs from Q in memory to the normalised vector. A peer that is not installed exits with 3,
and one that runs past SECONDS is ended by an alarm. The peer "product" prints the seconds of one
product with Q instead.
"""
import glob
import json
import resource
import signal
import sys
import time
import timeit
from pathlib import Path

TOLERANCE = 1e-12
MOST_ITERATIONS = 100_000

folder, peer = Path(sys.argv[1]), sys.argv[2]
try:
    import numpy as np
    import scipy.sparse as sparse
    import scipy.sparse.linalg as linalg

    if peer.startswith("petsc"):
        sys.path += glob.glob("/usr/lib/petscdir/*/*-real/lib/python3/dist-packages")
        from petsc4py import PETSc
except ImportError:
    sys.exit(3)


def superlu(a, b):
    # The matrix is diagonally dominant and nearly symmetric in pattern, which these settings use.
    options = {"SymmetricMode": True}
    return linalg.splu(a.tocsc(), "MMD_AT_PLUS_A", 0.0, options=options).solve(b)


def bicgstab(a, b, precondition):
    m = linalg.LinearOperator(a.shape, precondition)
    return linalg.bicgstab(a, b, M=m, rtol=TOLERANCE, atol=0, maxiter=MOST_ITERATIONS)[0]


def scipy_ilu(a, b):
    return bicgstab(a, b, linalg.spilu(a.tocsc(), permc_spec="MMD_AT_PLUS_A").solve)


def scipy_jacobi(a, b):
    inverse = 1 / a.diagonal()
    return bicgstab(a, b, lambda r: inverse * r)


def without_fixed(solve_system):
    def solve(q, fixed):
        others = np.arange(size) != fixed
        x = solve_system(-q[others][:, others].T, q[fixed].toarray().ravel()[others])
        return np.insert(x, fixed, 1)

    return solve


def petsc(method, preconditioner, package=None, ordering=None):
    def solve(q, fixed):
        # PETSc fixes the state in place, which is much quicker than cutting it out with SciPy.
        a = q.T.tocsr()
        matrix = PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data))
        matrix.scale(-1)
        matrix.zeroRowsColumns([fixed], 1.0)
        b = q[fixed].toarray().ravel()
        b[fixed] = 0
        solver = PETSc.KSP().create()
        solver.setOperators(matrix)
        solver.setType(method)
        solver.getPC().setType(preconditioner)
        if package:
            solver.getPC().setFactorSolverType(package)
        if ordering:
            solver.getPC().setFactorOrdering(ordering)
        solver.setTolerances(rtol=TOLERANCE, divtol=1e30, max_it=MOST_ITERATIONS)
        x = matrix.createVecRight()
        solver.solve(PETSc.Vec().createWithArray(b), x)
        x[fixed] = 1
        return x.getArray()

    return solve


PEERS = {
    "superlu": without_fixed(superlu),
    "scipy-ilu": without_fixed(scipy_ilu),
    "scipy-jacobi": without_fixed(scipy_jacobi),
    "petsc-hypre": petsc("gmres", "hypre"),
    "petsc-mumps": petsc("preonly", "lu", "mumps"),
    "petsc-sor": petsc("bcgs", "sor"),
    "petsc-jacobi": petsc("bcgs", "jacobi"),
    "petsc-ilu": petsc("bcgs", "ilu"),
    "petsc-ilu-rcm": petsc("bcgs", "ilu", ordering="rcm"),
}

indptr, indices = (np.fromfile(folder / name, np.int32) for name in ("indptr", "indices"))
size = len(indptr) - 1
q = sparse.csr_matrix((np.fromfile(folder / "data"), indices, indptr), (size, size))
if peer == "product":
    ones = np.ones(size)
    print(np.median(timeit.repeat(lambda: q @ ones, number=1, repeat=31)))
    sys.exit()
fixed = int((folder / "fixed").read_text())

signal.setitimer(signal.ITIMER_REAL, float(sys.argv[3]))
start = time.perf_counter()
x = PEERS[peer](q, fixed)
x /= x.sum()
seconds = time.perf_counter() - start
signal.setitimer(signal.ITIMER_REAL, 0)

x.tofile(folder / "answer")
peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps({"seconds": seconds, "peak": peak}))
