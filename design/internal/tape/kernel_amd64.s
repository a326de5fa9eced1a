//go:build !purego

#include "textflag.h"

// func runAVX2(slots *[Lanes]float64, steps *step, count int)
TEXT ·runAVX2(SB), NOSPLIT, $0-24
	MOVQ slots+0(FP), DI
	MOVQ steps+8(FP), SI
	MOVQ count+16(FP), CX

loop:
	MOVL        4(SI), AX
	MOVL        8(SI), BX
	MOVL        12(SI), DX
	MOVL        (SI), R8
	VMOVUPD     (DI)(AX*1), Y0
	VMOVUPD     32(DI)(AX*1), Y1
	VMOVUPD     (DI)(BX*1), Y2
	VMOVUPD     32(DI)(BX*1), Y3
	VFMADD231PD (DI)(DX*1), Y2, Y0
	VFMADD231PD 32(DI)(DX*1), Y3, Y1
	VMOVUPD     Y0, (DI)(R8*1)
	VMOVUPD     Y1, 32(DI)(R8*1)
	ADDQ        $16, SI
	DECQ        CX
	JNZ         loop
	VZEROUPPER
	RET
