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

// func addSparse(dst, src []uint64, entries []Entry, values []Factor, f Field)
TEXT ·addSparse(SB), NOSPLIT, $0-112
	MOVQ  dst_base+0(FP), DI
	MOVQ  src_base+24(FP), SI
	MOVQ  entries_base+48(FP), BX
	MOVQ  entries_len+56(FP), CX
	MOVQ  values_base+72(FP), R8
	MOVQ  f_P+96(FP), R9
	MOVQ  f_inverse+104(FP), R10
	TESTQ CX, CX
	JZ    done

loop:
	MOVWQZX 4(BX), AX
	MOVWQZX 6(BX), DX
	MOVL    (BX), R11
	MOVQ    (SI)(AX*8), AX
	MULQ    (R8)(DX*8)

	// Field.Reduce leaves a difference in (−P, P), which joins the sum before that is brought to [0, P).
	MOVQ    DX, R12
	IMULQ   R10, AX
	MULQ    R9
	ADDQ    (DI)(R11*8), R12
	SUBQ    DX, R12
	LEAQ    (R12)(R9*1), AX
	CMOVQCS AX, R12
	MOVQ    R12, AX
	SUBQ    R9, AX
	CMOVQCC AX, R12
	MOVQ    R12, (DI)(R11*8)
	ADDQ    $8, BX
	DECQ    CX
	JNZ     loop

done:
	RET
