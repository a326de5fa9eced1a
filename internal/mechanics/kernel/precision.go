package kernel

// roundingUnit is the relative error of one operation.
const roundingUnit = 2.220446049250313e-16
