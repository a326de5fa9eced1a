//go:build !purego

#include "textflag.h"

// Both kernels take four coordinates at a time up to DX, and then one at a time up to CX.

// TOTAL adds up the lanes of a register, whose lower half is x.
#define TOTAL(y, x) \
	VEXTRACTF128 $1, y, X4; \
	VADDPD       X4, x, x;  \
	VHADDPD      x, x, x

// func kickAVX2(p, forces *float64, count int, time float64) (sum float64)
TEXT ·kickAVX2(SB), NOSPLIT, $0-40
	MOVQ         p+0(FP), DI
	MOVQ         forces+8(FP), SI
	MOVQ         count+16(FP), CX
	VBROADCASTSD time+24(FP), Y0
	VXORPD       Y1, Y1, Y1
	XORL         AX, AX
	MOVQ         CX, DX
	ANDQ         $-4, DX
	JEQ          rest

four:
	VMULPD  (SI)(AX*8), Y0, Y3
	VADDPD  (DI)(AX*8), Y3, Y3
	VMOVUPD Y3, (DI)(AX*8)
	VADDPD  Y3, Y1, Y1
	ADDQ    $4, AX
	CMPQ    AX, DX
	JLT     four
	TOTAL(Y1, X1)

rest:
	CMPQ   AX, CX
	JEQ    done
	VMULSD (SI)(AX*8), X0, X3
	VADDSD (DI)(AX*8), X3, X3
	VMOVSD X3, (DI)(AX*8)
	VADDSD X3, X1, X1
	INCQ   AX
	JMP    rest

done:
	VMOVSD X1, sum+32(FP)
	VZEROUPPER
	RET

// func driftAVX2(x, p, mobilities *float64, count int, time float64) (action, sum float64)
TEXT ·driftAVX2(SB), NOSPLIT, $0-56
	MOVQ         x+0(FP), DI
	MOVQ         p+8(FP), SI
	MOVQ         mobilities+16(FP), BX
	MOVQ         count+24(FP), CX
	VBROADCASTSD time+32(FP), Y0
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2
	XORL         AX, AX
	MOVQ         CX, DX
	ANDQ         $-4, DX
	JEQ          rest

four:
	VMOVUPD     (SI)(AX*8), Y5
	VMULPD      (BX)(AX*8), Y5, Y3
	VFMADD231PD Y3, Y5, Y2
	VMULPD      Y0, Y3, Y3
	VADDPD      (DI)(AX*8), Y3, Y3
	VMOVUPD     Y3, (DI)(AX*8)
	VADDPD      Y3, Y1, Y1
	ADDQ        $4, AX
	CMPQ        AX, DX
	JLT         four
	TOTAL(Y1, X1)
	TOTAL(Y2, X2)

rest:
	CMPQ        AX, CX
	JEQ         done
	VMOVSD      (SI)(AX*8), X5
	VMULSD      (BX)(AX*8), X5, X3
	VFMADD231SD X3, X5, X2
	VMULSD      X0, X3, X3
	VADDSD      (DI)(AX*8), X3, X3
	VMOVSD      X3, (DI)(AX*8)
	VADDSD      X3, X1, X1
	INCQ        AX
	JMP         rest

done:
	VMOVSD X2, action+40(FP)
	VMOVSD X1, sum+48(FP)
	VZEROUPPER
	RET
