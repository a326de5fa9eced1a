//go:build !purego

#include "textflag.h"

DATA signBits<>+0(SB)/8, $0
DATA signBits<>+8(SB)/8, $0x8000000000000000
GLOBL signBits<>(SB), RODATA|NOPTR, $16

// A register holds two amplitudes, which change places if the lowest bit is flipped.
#define STRAIGHT VMOVUPD (DX)(R10*1), Y0
#define CROSSED VPERMPD $0x4e, (DX)(R10*1), Y0

// PAIR mixes the two amplitudes at an offset from AX. BX is AX with the flip, and Y3 the sign of the round.
#define PAIR(load, offset, factors) \
	MOVQ        BX, R10;                    \
	XORQ        $offset, R10;               \
	load;                                   \
	VPERMILPD   Y9, Y0, Y0;                 \
	VXORPD      factors, Y3, Y1;            \
	VMULPD      offset(SI)(AX*1), Y8, Y2;   \
	VFMADD231PD Y0, Y1, Y2;                 \
	VMOVUPD     Y2, offset(DI)(AX*1)

#define ROUND(load) \
	MOVQ         AX, BX;           \
	ANDQ         R9, BX;           \
	POPCNTQ      BX, BX;           \
	ANDQ         $1, BX;           \
	VBROADCASTSD (R11)(BX*8), Y3;  \
	MOVQ         AX, BX;           \
	XORQ         R8, BX;           \
	PAIR(load, 0, Y4);             \
	PAIR(load, 32, Y5);            \
	PAIR(load, 64, Y6);            \
	PAIR(load, 96, Y7);            \
	ADDQ         $128, AX;         \
	CMPQ         AX, CX

// func mixAVX2(out, base, in *complex128, length int, flip, signs uint64,
//	keep float64, factors *[2]float64, control *[2]uint64, pattern *[16]float64)
TEXT ·mixAVX2(SB), NOSPLIT, $0-80
	MOVQ           out+0(FP), DI
	MOVQ           base+8(FP), SI
	MOVQ           in+16(FP), DX
	VBROADCASTSD   keep+48(FP), Y8
	MOVQ           control+64(FP), AX
	VBROADCASTF128 (AX), Y9
	MOVQ           factors+56(FP), AX
	VBROADCASTF128 (AX), Y0
	MOVQ           pattern+72(FP), AX
	VMULPD         (AX), Y0, Y4
	VMULPD         32(AX), Y0, Y5
	VMULPD         64(AX), Y0, Y6
	VMULPD         96(AX), Y0, Y7
	LEAQ           signBits<>(SB), R11

	// From here on the length and the masks count bytes.
	MOVQ length+24(FP), CX
	MOVQ flip+32(FP), R8
	MOVQ signs+40(FP), R9
	SHLQ $4, CX
	SHLQ $4, R8
	SHLQ $4, R9
	XORQ AX, AX
	BTRQ $4, R8
	JCS  crossed

straight:
	ROUND(STRAIGHT)
	JB straight
	VZEROUPPER
	RET

crossed:
	ROUND(CROSSED)
	JB crossed
	VZEROUPPER
	RET
