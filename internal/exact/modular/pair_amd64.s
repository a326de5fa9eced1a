#include "textflag.h"

// ADD sets to = to + from modulo the primes: it keeps sum − primes unless that is negative.
#define ADD(to, from, sum, less, primes) \
	VMOVDQU   to, sum              \
	VPADDQ    from, sum, sum       \
	VPSUBQ    primes, sum, less    \
	VBLENDVPD less, sum, less, sum \
	VMOVDQU   sum, to

// func addToAVX2(dst, src []Pair, primes *Pair)
TEXT ·addToAVX2(SB), NOSPLIT, $0-56
	MOVQ           dst_base+0(FP), DI
	MOVQ           src_base+24(FP), SI
	MOVQ           src_len+32(FP), CX
	MOVQ           primes+48(FP), AX
	VBROADCASTI128 (AX), Y2
	JMP            test4

four:
	ADD((DI), (SI), Y0, Y1, Y2)
	ADD(32(DI), 32(SI), Y0, Y1, Y2)
	ADDQ $64, DI
	ADDQ $64, SI

test4:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JZ   done

one:
	ADD((DI), (SI), X0, X1, X2)
	ADDQ $16, DI
	ADDQ $16, SI
	DECQ CX
	JNZ  one

done:
	VZEROUPPER
	RET

// LISTED carries out the addition at this offset from SI. An Addition counts in halves of a pair.
#define LISTED(offset) \
	MOVWQZX offset(SI), AX     \
	MOVWQZX (offset+2)(SI), BX \
	ADD((DI)(AX*8), (DI)(BX*8), X0, X1, X2)

// func addListedAVX2(values []Pair, additions []Addition, primes *Pair)
TEXT ·addListedAVX2(SB), NOSPLIT, $0-56
	MOVQ    values_base+0(FP), DI
	MOVQ    additions_base+24(FP), SI
	MOVQ    additions_len+32(FP), CX
	MOVQ    primes+48(FP), AX
	VMOVDQU (AX), X2
	JMP     test4

four:
	LISTED(0)
	LISTED(4)
	LISTED(8)
	LISTED(12)
	ADDQ $16, SI

test4:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JZ   done

one:
	LISTED(0)
	ADDQ $4, SI
	DECQ CX
	JNZ  one

done:
	RET
