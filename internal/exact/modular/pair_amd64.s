#include "textflag.h"

// These use SSE2 alone, which every amd64 processor has.

// ADD sets X0 to X0 + X1 modulo the primes in X2, as Field.Add does. SSE2 has no signed shift
// of 64 bits, so the sign of each upper half is spread over both halves.
#define ADD \
	PSUBQ  X2, X1        \
	PADDQ  X1, X0        \
	PSHUFD $0xf5, X0, X1 \
	PSRAL  $31, X1       \
	PAND   X2, X1        \
	PADDQ  X1, X0

// func addTo(dst, src []Pair, primes *Pair)
TEXT ·addTo(SB), NOSPLIT, $0-56
	MOVQ  dst_base+0(FP), DI
	MOVQ  src_base+24(FP), SI
	MOVQ  src_len+32(FP), CX
	MOVQ  primes+48(FP), AX
	MOVOU (AX), X2
	TESTQ CX, CX
	JZ    done

loop:
	MOVOU (DI), X0
	MOVOU (SI), X1
	ADD
	MOVOU X0, (DI)
	ADDQ  $16, DI
	ADDQ  $16, SI
	DECQ  CX
	JNZ   loop

done:
	RET

// func addListed(values []Pair, additions []Addition, primes *Pair)
TEXT ·addListed(SB), NOSPLIT, $0-56
	MOVQ  values_base+0(FP), DI
	MOVQ  additions_base+24(FP), SI
	MOVQ  additions_len+32(FP), CX
	MOVQ  primes+48(FP), AX
	MOVOU (AX), X2
	TESTQ CX, CX
	JZ    done

loop:
	MOVWQZX (SI), AX
	MOVWQZX 2(SI), BX
	ADDQ    AX, AX
	ADDQ    BX, BX
	MOVOU   (DI)(AX*8), X0
	MOVOU   (DI)(BX*8), X1
	ADD
	MOVOU   X0, (DI)(AX*8)
	ADDQ    $4, SI
	DECQ    CX
	JNZ     loop

done:
	RET
