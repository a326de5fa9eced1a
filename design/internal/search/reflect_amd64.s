//go:build !purego

#include "textflag.h"

// func reflectAVX2(v *float64, length int, columns *float64, stride, count int, scale float64)
TEXT ·reflectAVX2(SB), NOSPLIT, $0-48
	MOVQ         v+0(FP), SI
	MOVQ         length+8(FP), DX
	MOVQ         columns+16(FP), DI
	MOVQ         stride+24(FP), BX
	MOVQ         count+32(FP), CX
	VBROADCASTSD scale+40(FP), Y3

column:
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX

dot:
	VMOVUPD     (SI)(AX*8), Y1
	VFMADD231PD (DI)(AX*8), Y1, Y0
	ADDQ        $4, AX
	CMPQ        AX, DX
	JLT         dot

	// The sum of the four parts goes to all of them.
	VPERM2F128 $1, Y0, Y0, Y1
	VADDPD     Y1, Y0, Y0
	VPERMILPD  $5, Y0, Y1
	VADDPD     Y1, Y0, Y0
	VMULPD     Y3, Y0, Y0
	XORQ       AX, AX

add:
	VMOVUPD     (DI)(AX*8), Y1
	VFMADD231PD (SI)(AX*8), Y0, Y1
	VMOVUPD     Y1, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, DX
	JLT         add

	LEAQ (DI)(BX*8), DI
	DECQ CX
	JNZ  column
	VZEROUPPER
	RET
