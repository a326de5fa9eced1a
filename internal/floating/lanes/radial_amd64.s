//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BODIES finds the offsets of the two vectors of pair k.
#define BODIES(k) \
	MOVL (pair__size*k+pair_first)(SI), R8;  \
	MOVL (pair__size*k+pair_second)(SI), R9; \
	SHLQ $5, R8;                             \
	SHLQ $5, R9

// GAP stores that of pair k, and leaves the squares of its components.
#define GAP(k, to) \
	BODIES(k);                  \
	VMOVUPD (DI)(R8*1), to;     \
	VSUBPD  (DI)(R9*1), to, to; \
	VMOVUPD to, (32*k)(DX);     \
	VMULPD  to, to, to

// func pairGapsAVX2(pairs []pair, positions, gaps *vector, squares *float64)
TEXT ·pairGapsAVX2(SB), NOSPLIT, $0-48
	MOVQ pairs_base+0(FP), SI
	MOVQ pairs_len+8(FP), CX
	MOVQ positions+24(FP), DI
	MOVQ gaps+32(FP), DX
	MOVQ squares+40(FP), BX

fourPairs:
	GAP(0, Y0)
	GAP(1, Y1)
	GAP(2, Y2)
	GAP(3, Y3)
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $0xc, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VMOVUPD    Y0, (BX)
	ADDQ       $(4*pair__size), SI
	ADDQ       $128, DX
	ADDQ       $32, BX
	SUBQ       $4, CX
	JGT        fourPairs
	VZEROUPPER
	RET

// func pairForcesAVX2(pairs []pair, forces, gaps *vector, slopes *float64)
TEXT ·pairForcesAVX2(SB), NOSPLIT, $0-48
	MOVQ pairs_base+0(FP), SI
	MOVQ pairs_len+8(FP), CX
	MOVQ forces+24(FP), DI
	MOVQ gaps+32(FP), DX
	MOVQ slopes+40(FP), BX

onePair:
	BODIES(0)
	VBROADCASTSD (BX), Y0
	VMULPD       (DX), Y0, Y0
	VADDPD       (DI)(R8*1), Y0, Y1
	VMOVUPD      Y1, (DI)(R8*1)
	VMOVUPD      (DI)(R9*1), Y1
	VSUBPD       Y0, Y1, Y1
	VMOVUPD      Y1, (DI)(R9*1)
	ADDQ         $pair__size, SI
	ADDQ         $32, DX
	ADDQ         $8, BX
	DECQ         CX
	JNE          onePair
	VZEROUPPER
	RET
