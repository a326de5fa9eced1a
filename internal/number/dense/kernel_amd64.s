//go:build !purego

#include "textflag.h"

// ROW adds one entry of a, times eight entries of b in Y8 and Y9, to a row of the tile.
#define ROW(offset, low, high) \
	VBROADCASTSD offset(SI), Y10; \
	VFMADD231PD  Y8, Y10, low;    \
	VFMADD231PD  Y9, Y10, high

// func tileAVX2(out *[32]float64, a, b *float64, depth int)
TEXT ·tileAVX2(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ depth+24(FP), CX
	VZEROALL

loop:
	VMOVUPD (DX), Y8
	VMOVUPD 32(DX), Y9
	ROW(0, Y0, Y1)
	ROW(8, Y2, Y3)
	ROW(16, Y4, Y5)
	ROW(24, Y6, Y7)
	ADDQ $32, SI
	ADDQ $64, DX
	DECQ CX
	JNZ  loop

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VMOVUPD Y6, 192(DI)
	VMOVUPD Y7, 224(DI)
	VZEROUPPER
	RET
