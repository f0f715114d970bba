#include "petsc/linear/preconditioner.h"

/* A factorisation that has read its options holds a factor and an ordering for the model's format. */
PetscErrorCode ncp_petsc_preconditioner_expect_aij(PC pc, Mat model) {
    PetscBool factorizes = PETSC_FALSE;
    PetscBool same_format = PETSC_FALSE;
    PetscBool dense = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &factorizes, PCLU, PCILU, PCCHOLESKY, PCICC, ""));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)model, &same_format, MATSEQAIJ, MATMPIAIJ, ""));
    if (!factorizes || same_format)
        return 0;
    PetscCall(PetscObjectTypeCompare((PetscObject)model, MATSEQDENSE, &dense));
    if (dense)
        PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGNATURAL));
    return PCReset(pc);
}

PetscErrorCode ncp_petsc_preconditioner_use_galerkin(PC pc) {
    PetscBool multigrid = PETSC_FALSE;
    PCMGGalerkinType coarse = PC_MG_GALERKIN_BOTH;
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCMG, &multigrid));
    if (multigrid)
        PetscCall(PCMGGetGalerkin(pc, &coarse));
    return coarse == PC_MG_GALERKIN_NONE ? PCMGSetGalerkin(pc, PC_MG_GALERKIN_BOTH) : 0;
}

PetscErrorCode ncp_petsc_preconditioner_takes_any_size(PC pc, bool *takes) {
    PetscBool listed = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &listed, PCNONE, PCJACOBI, PCSOR, PCEISENSTAT, PCLU,
                                        PCCHOLESKY, PCILU, PCICC, ""));
    *takes = listed;
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCBJACOBI, &listed));
    if (!listed)
        return 0;
    /* Block Jacobi does if it has one block a rank. It gives negative counts until it has chosen that. */
    PetscMPIInt ranks = 0;
    PetscInt own_blocks = 0;
    PetscInt all_blocks = 0;
    const PetscInt *lengths = NULL;
    PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)pc), &ranks));
    PetscCall(PCBJacobiGetLocalBlocks(pc, &own_blocks, &lengths));
    PetscCall(PCBJacobiGetTotalBlocks(pc, &all_blocks, &lengths));
    *takes = !lengths && (own_blocks < 0 ? all_blocks < 0 : all_blocks == ranks);
    return 0;
}

PetscErrorCode ncp_petsc_preconditioner_is_klu(PC pc, bool *is_klu) {
    PetscBool is_lu = PETSC_FALSE;
    MatSolverType package = NULL;
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCLU, &is_lu));
    if (is_lu)
        PetscCall(PCFactorGetMatSolverType(pc, &package));
    *is_klu = package && strcmp(package, MATSOLVERKLU) == 0;
    return 0;
}
