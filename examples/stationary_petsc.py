"""The stationary vector of an irreducible chain, by PETSc under MPI.

    ergodic convert model.sm chain.petsc
    mpiexec -n 2 python3 stationary_petsc.py chain.petsc pi.petsc [PETSc's options]
    ergodic verify chain.petsc pi.petsc
"""

import sys

import petsc4py

petsc4py.init(sys.argv)
from petsc4py import PETSc

if len(sys.argv) < 3:
    sys.exit(__doc__)

# The file holds P or Q. Either way, the entries off the diagonal define the generator.
q = PETSc.Mat().load(PETSc.Viewer().createBinary(sys.argv[1], "r"))
zeros = q.createVecLeft()
q.setDiagonal(zeros)
q.setDiagonal(-q.getRowSum())
a = q.transpose()
a.scale(-1)

# -Q^T x = 0, from the uniform vector. Fixing one state instead needs to know a likely one.
x = a.createVecRight()
x.set(1 / x.getSize())
solver = PETSc.KSP().create()
solver.setOperators(a)
solver.setType("bcgs")
solver.setPCSide(PETSc.PC.Side.RIGHT)
solver.setInitialGuessNonzero(True)
solver.setTolerances(rtol=0, atol=1e-15 * (x * a.getDiagonal()).norm(), divtol=1e30)
solver.setFromOptions()
solver.solve(zeros, x)
if solver.getConvergedReason() < 0:
    sys.exit(f"PETSc stopped with the reason {solver.getConvergedReason()}. Try another -pc_type.")

x.scale(1 / x.sum())
x.view(PETSc.Viewer().createBinary(sys.argv[2], "w"))
PETSc.Sys.Print(f"{x.getSize()} states, {solver.getIterationNumber()} iterations")
