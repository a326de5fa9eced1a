//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each operation of plainRun is a routine here, which ends by jumping to that of the next instruction.
//
//	Y0–Y7  the accumulator, a row in each     SI   the instruction     R9   the code
//	AX     the address of the operand         DI   the memory          R10  the stretches
//	CX     the mask                           BX   the progress        R11  their number
//	DX     the first instruction of the section                        R13  the table of routines

#define ROUTINE(name) TEXT name(SB), NOSPLIT|NOFRAME, $0
#define CURSOR(k) (progress_current+stretch_cursors+4*k)(BX)

#define DISPATCH \
	MOVL instruction_op(SI), R8; \
	MOVQ (R13)(R8*8), R8;        \
	JMP  R8

#define NEXT \
	ADDQ $instruction__size, SI; \
	DISPATCH

#define ADDRESS \
	MOVL instruction_cursor(SI), AX; \
	MOVL CURSOR(0)(AX*4), AX;        \
	ADDL instruction_at(SI), AX;     \
	LEAQ (DI)(AX*8), AX

// PLACE and COLUMNS find the other addresses of an instruction.
#define PLACE(field, to) \
	MOVL field(SI), to; \
	LEAQ (DI)(to*8), to

#define COLUMNS(field, to) \
	MOVL field(SI), to;                \
	ADDL CURSOR(const_lastCursor), to; \
	LEAQ (DI)(to*8), to

// These apply a macro to the number and the register of each row.
#define UPPER(F) F(0, Y0); F(1, Y1); F(2, Y2); F(3, Y3)
#define LOWER(F) F(4, Y4); F(5, Y5); F(6, Y6); F(7, Y7)
#define ROWS(F) UPPER(F); LOWER(F)

// USED_ROWS skips the lower half of a tile if that is empty, as it is for six bodies.
#define USED_ROWS(F) \
	UPPER(F);            \
	CMPL CX, $0xffff;    \
	JLS  skip;           \
	LOWER(F);            \
skip:

// VECTOR defines a constant in all four lanes.
#define VECTOR(name, value) \
	DATA  name+0(SB)/8, value;  \
	DATA  name+8(SB)/8, value;  \
	DATA  name+16(SB)/8, value; \
	DATA  name+24(SB)/8, value; \
	GLOBL name(SB), RODATA|NOPTR, $32

VECTOR(magnitude<>, $0x7fffffffffffffff)
VECTOR(infinity<>, $0x7ff0000000000000)

// func runAVX2(c *code, memory []float64, stretches []stretch, p *progress)
TEXT ·runAVX2(SB), NOSPLIT|NOFRAME, $0-64
	MOVQ c+0(FP), R9
	MOVQ memory_base+8(FP), DI
	MOVQ stretches_base+32(FP), R10
	MOVQ stretches_len+40(FP), R11
	MOVQ p+56(FP), BX
	LEAQ routines<>(SB), R13
	CMPQ progress_resume(BX), $0
	JEQ  start
	JMP  resume<>(SB)

start:
	JMP nextStretch<>(SB)

// ENTER finds the mask and the section of the current stretch.
#define ENTER \
	MOVL  (progress_current+stretch_mask)(BX), CX;    \
	MOVL  (progress_current+stretch_section)(BX), DX; \
	MOVL  code_entries(R9)(DX*4), DX;                 \
	IMULQ $instruction__size, DX;                     \
	ADDQ  code_instructions(R9), DX

#define TAKE(field) \
	MOVL field(AX), R8; \
	MOVL R8, (progress_current+field)(BX)

ROUTINE(nextStretch<>)
	MOVQ    progress_begun(BX), AX
	CMPQ    AX, R11
	JEQ     done
	INCQ    progress_begun(BX)
	IMULQ   $stretch__size, AX
	ADDQ    R10, AX
	VMOVDQU stretch_cursors(AX), X8
	VMOVDQU X8, CURSOR(0)
	TAKE(stretch_section)
	TAKE(stretch_tiles)
	TAKE(stretch_mask)
	ENTER
	MOVQ    DX, SI
	DISPATCH

done:
	VZEROUPPER
	RET

ROUTINE(end<>)
	DECL (progress_current+stretch_tiles)(BX)
	JEQ  last
	MOVL code_stride(R9), AX
	ADDL AX, CURSOR(const_lastCursor)
	MOVQ DX, SI
	DISPATCH

last:
	JMP nextStretch<>(SB)

#define SPILL(k, row) VMOVUPD row, (32*k)(DI)
#define RELOAD(k, row) VMOVUPD (32*k)(DI), row

ROUTINE(call<>)
	ROWS(SPILL)
	MOVL instruction_at(SI), AX
	MOVL AX, progress_call(BX)
	ADDQ $instruction__size, SI
	SUBQ code_instructions(R9), SI
	MOVQ SI, progress_resume(BX)
	VZEROUPPER
	RET

ROUTINE(resume<>)
	ROWS(RELOAD)
	ENTER
	MOVQ progress_resume(BX), SI
	ADDQ code_instructions(R9), SI
	MOVQ $0, progress_resume(BX)
	DISPATCH

// The operations with an operand in Y8.
#define LOAD(row) VMOVAPD Y8, row
#define ADD(row) VADDPD Y8, row, row
#define SUB(row) VSUBPD Y8, row, row
#define SUB_FROM(row) VSUBPD row, Y8, row
#define MUL(row) VMULPD Y8, row, row
#define DIV(row) VDIVPD Y8, row, row
#define DIV_INTO(row) VDIVPD row, Y8, row
#define MAX(row) VMAXPD Y8, row, row

// These load the operand for row k, or leave it as it is.
#define OWN(k) VMOVUPD (32*k)(AX), Y8
#define BROADCAST(k) VBROADCASTSD (8*k)(AX), Y8
#define SAME(k)

#define COMBINE(name, FIRST, OTHER, OP) \
	ROUTINE(name);                                                  \
	ADDRESS;                                                        \
	FIRST(0); OP(Y0); OTHER(1); OP(Y1); OTHER(2); OP(Y2); OTHER(3); OP(Y3); \
	CMPL CX, $0xffff;                                               \
	JLS  skip;                                                      \
	OTHER(4); OP(Y4); OTHER(5); OP(Y5); OTHER(6); OP(Y6); OTHER(7); OP(Y7); \
skip:                                                               \
	NEXT

#define ENTRY(op, name) DATA routines<>+(8*(op))(SB)/8, $name(SB)

// SHAPES defines the four routines of an operation.
#define SHAPES(op, OP, ofFull, ofScalar, ofRows, ofColumns) \
	COMBINE(ofFull, OWN, OWN, OP);             \
	COMBINE(ofScalar, BROADCAST, SAME, OP);    \
	COMBINE(ofRows, BROADCAST, BROADCAST, OP); \
	COMBINE(ofColumns, OWN, SAME, OP);         \
	ENTRY(op+const_full, ofFull);              \
	ENTRY(op+const_scalar, ofScalar);          \
	ENTRY(op+const_byRow, ofRows);             \
	ENTRY(op+const_byColumn, ofColumns)

SHAPES(const_opLoad, LOAD, loadFull<>, loadScalar<>, loadByRow<>, loadByColumn<>)
SHAPES(const_opAdd, ADD, addFull<>, addScalar<>, addByRow<>, addByColumn<>)
SHAPES(const_opSub, SUB, subFull<>, subScalar<>, subByRow<>, subByColumn<>)
SHAPES(const_opSubFrom, SUB_FROM, subFromFull<>, subFromScalar<>, subFromByRow<>, subFromByColumn<>)
SHAPES(const_opMul, MUL, mulFull<>, mulScalar<>, mulByRow<>, mulByColumn<>)
SHAPES(const_opDiv, DIV, divFull<>, divScalar<>, divByRow<>, divByColumn<>)
SHAPES(const_opDivInto, DIV_INTO, divIntoFull<>, divIntoScalar<>, divIntoByRow<>, divIntoByColumn<>)
SHAPES(const_opMax, MAX, maxFull<>, maxScalar<>, maxByRow<>, maxByColumn<>)

#define STORE(k, row) VMOVUPD row, (32*k)(AX)

ROUTINE(store<>)
	ADDRESS
	USED_ROWS(STORE)
	NEXT

#define SQUARE(k, row) VMULPD row, row, row

ROUTINE(square<>)
	USED_ROWS(SQUARE)
	NEXT

#define SQRT(k, row) VSQRTPD row, row

ROUTINE(sqrt<>)
	USED_ROWS(SQRT)
	NEXT

#define ABS(k, row) VANDPD Y8, row, row

ROUTINE(abs<>)
	VMOVUPD magnitude<>(SB), Y8
	ROWS(ABS)
	NEXT

// Predicates of VCMPPD.
#define EQUAL $0
#define LESS $1
#define NOT_AT_LEAST $9

#define FINITE(k, row) \
	VANDPD Y8, row, Y10;       \
	VCMPPD LESS, Y9, Y10, Y10; \
	VANDPD Y10, row, row

ROUTINE(finite<>)
	VMOVUPD magnitude<>(SB), Y8
	VMOVUPD infinity<>(SB), Y9
	ROWS(FINITE)
	NEXT

// toSigns holds the shifts that bring the bits of the mask for the first row to the signs of its lanes.
DATA toSigns<>+0(SB)/8, $63
DATA toSigns<>+8(SB)/8, $62
DATA toSigns<>+16(SB)/8, $61
DATA toSigns<>+24(SB)/8, $60
GLOBL toSigns<>(SB), RODATA|NOPTR, $32

#define MASK_ROW(k, row) \
	VPSLLVQ   Y9, Y8, Y11;       \
	VBLENDVPD Y11, row, Y10, row; \
	VPSRLQ    $4, Y8, Y8

#define CLEAR_MASKED \
	CMPL         CX, $-1;           \
	JEQ          whole;             \
	VMOVQ        CX, X8;            \
	VPBROADCASTQ X8, Y8;            \
	VMOVDQU      toSigns<>(SB), Y9; \
	VXORPD       Y10, Y10, Y10;     \
	ROWS(MASK_ROW);                 \
whole:

#define ADD_ROW(k, row) \
	VADDPD  (32*k)(AX), row, Y8; \
	VMOVUPD Y8, (32*k)(AX)

ROUTINE(addLanes<>)
	ADDRESS
	CLEAR_MASKED
	ROWS(ADD_ROW)
	NEXT

ROUTINE(addColumns<>)
	ADDRESS
	CLEAR_MASKED
	VADDPD  Y0, Y1, Y8
	VADDPD  Y2, Y3, Y9
	VADDPD  Y4, Y5, Y10
	VADDPD  Y6, Y7, Y11
	VADDPD  Y8, Y9, Y8
	VADDPD  Y10, Y11, Y10
	VADDPD  Y8, Y10, Y8
	VADDPD  (AX), Y8, Y8
	VMOVUPD Y8, (AX)
	NEXT

// FLUSH_FOUR adds up each of the four rows from row k on.
#define FLUSH_FOUR(k) \
	VMOVUPD    (32*k)(R8), Y8;          \
	VMOVUPD    (32*k+64)(R8), Y9;       \
	VHADDPD    (32*k+32)(R8), Y8, Y8;   \
	VHADDPD    (32*k+96)(R8), Y9, Y9;   \
	VPERM2F128 $0x21, Y9, Y8, Y10;      \
	VBLENDPD   $0xc, Y9, Y8, Y8;        \
	VADDPD     Y10, Y8, Y8;             \
	VADDPD     (8*k)(AX), Y8, Y8;       \
	VMOVUPD    Y8, (8*k)(AX)

#define CLEAR_PARTIAL(k, row) VMOVUPD Y8, (32*k)(R8)

ROUTINE(flushRows<>)
	ADDRESS
	PLACE(instruction_partial, R8)
	FLUSH_FOUR(0)
	FLUSH_FOUR(4)
	VXORPD Y8, Y8, Y8
	ROWS(CLEAR_PARTIAL)
	NEXT

ROUTINE(flushScalar<>)
	ADDRESS
	PLACE(instruction_partial, R8)
	VMOVUPD (R8), X8
	VHADDPD 16(R8), X8, X8
	VHADDPD X8, X8, X8
	VADDSD  (AX), X8, X8
	VMOVSD  X8, (AX)
	VXORPD  Y8, Y8, Y8
	VMOVUPD Y8, (R8)
	NEXT

// GAP leaves that of row k in Y8, after GAP_OPERANDS.
#define GAP_OPERANDS \
	ADDRESS;                          \
	COLUMNS(instruction_columns, R8); \
	VMOVUPD (R8), Y15

#define GAP(k) \
	BROADCAST(k); \
	VSUBPD Y15, Y8, Y8

#define LOAD_GAP(k, row) GAP(k); VMULPD Y8, Y8, row
#define ADD_GAP(k, row) GAP(k); VFMADD231PD Y8, Y8, row

ROUTINE(gap<>)
	GAP_OPERANDS
	ROWS(LOAD_GAP)
	NEXT

ROUTINE(addGap<>)
	GAP_OPERANDS
	ROWS(ADD_GAP)
	NEXT

#define PUSH(k, row, sum) \
	GAP(k);                           \
	VFNMADD231PD Y8, row, sum;        \
	VFMADD213PD  (32*k)(R8), row, Y8; \
	VMOVUPD      Y8, (32*k)(R8)

#define PUSH_UPPER(k, row) PUSH(k, row, Y13)
#define PUSH_LOWER(k, row) PUSH(k, row, Y14)

ROUTINE(push<>)
	GAP_OPERANDS
	CLEAR_MASKED
	PLACE(instruction_partial, R8)
	COLUMNS(instruction_columnSums, R12)
	VMOVUPD (R12), Y13
	VXORPD  Y14, Y14, Y14
	UPPER(PUSH_UPPER)
	LOWER(PUSH_LOWER)
	VADDPD  Y13, Y14, Y13
	VMOVUPD Y13, (R12)
	NEXT

// ln 2 is the sum of two parts. The first is so short that its product with an exponent is exact.
VECTOR(ln2High<>, $0x3fe62e42fee00000)
VECTOR(ln2Low<>, $0x3dea39ef35793c76)
VECTOR(half<>, $0.5)
VECTOR(one<>, $1.0)

// Adding rounder, which is 1.5·2⁵² + 1023, rounds to an integer k. The last bits of the sum are the exponent of 2ᵏ.
VECTOR(rounder<>, $0x43380000000003ff)
VECTOR(log2E<>, $1.4426950408889634)

// Beyond these, exp is 0 or infinite.
VECTOR(leastArgument<>, $-746.0)
VECTOR(greatestArgument<>, $710.0)

// 1/n!
VECTOR(exp3<>, $0.16666666666666666)
VECTOR(exp4<>, $0.041666666666666664)
VECTOR(exp5<>, $0.008333333333333333)
VECTOR(exp6<>, $0.001388888888888889)
VECTOR(exp7<>, $0.0001984126984126984)
VECTOR(exp8<>, $2.48015873015873e-05)
VECTOR(exp9<>, $2.7557319223985893e-06)
VECTOR(exp10<>, $2.755731922398589e-07)
VECTOR(exp11<>, $2.505210838544172e-08)
VECTOR(exp12<>, $2.08767569878681e-09)
VECTOR(exp13<>, $1.6059043836821613e-10)

// EXP_TERM takes a step of Horner's rule in the upper rows, whose sums are in Y8–Y11.
#define EXP_TERM(coefficient) \
	VMOVUPD     coefficient(SB), Y12; \
	VFMADD213PD Y12, Y0, Y8;          \
	VFMADD213PD Y12, Y1, Y9;          \
	VFMADD213PD Y12, Y2, Y10;         \
	VFMADD213PD Y12, Y3, Y11

// EXP_REDUCE writes x as n·ln 2 + r, leaves r in the row and keeps n in memory. The limits let NaN pass.
#define EXP_REDUCE(k, row) \
	VMAXPD       row, Y13, row;          \
	VMINPD       row, Y14, row;          \
	VMOVUPD      log2E<>(SB), Y12;       \
	VFMADD213PD  Y15, row, Y12;          \
	VSUBPD       Y15, Y12, Y12;          \
	VFNMADD231PD ln2High<>(SB), Y12, row; \
	VFNMADD231PD ln2Low<>(SB), Y12, row; \
	VMOVUPD      Y12, (32*k)(DI)

// EXP_SCALE multiplies by 2ⁿ in two halves, so that overflow and denormal results are rounded once.
#define EXP_SCALE(k, sum, row) \
	VMOVUPD     (32*k)(DI), Y12;  \
	VMOVUPD     half<>(SB), row;  \
	VFMADD213PD Y15, Y12, row;    \
	VADDPD      Y15, Y12, Y12;    \
	VSUBPD      row, Y12, Y12;    \
	VADDPD      Y15, Y12, Y12;    \
	VPSLLQ      $52, row, row;    \
	VPSLLQ      $52, Y12, Y12;    \
	VMULPD      sum, row, row;    \
	VMULPD      Y12, row, row

#define SWAP(a, b) VMOVAPD a, Y12; VMOVAPD b, a; VMOVAPD Y12, b

// exp sums Taylor's series of e^r through r¹³, for |r| ≤ ln(2)/2. It takes the upper rows, swaps the halves,
// and does both again.
ROUTINE(exp<>)
	VMOVUPD leastArgument<>(SB), Y13
	VMOVUPD greatestArgument<>(SB), Y14
	VMOVUPD rounder<>(SB), Y15
	MOVL    CX, AX
	MOVL    $2, R8

half:
	TESTW   AX, AX
	JEQ     swap
	UPPER(EXP_REDUCE)
	VMOVUPD exp13<>(SB), Y8
	VMOVAPD Y8, Y9
	VMOVAPD Y8, Y10
	VMOVAPD Y8, Y11
	EXP_TERM(exp12<>)
	EXP_TERM(exp11<>)
	EXP_TERM(exp10<>)
	EXP_TERM(exp9<>)
	EXP_TERM(exp8<>)
	EXP_TERM(exp7<>)
	EXP_TERM(exp6<>)
	EXP_TERM(exp5<>)
	EXP_TERM(exp4<>)
	EXP_TERM(exp3<>)
	EXP_TERM(half<>)
	EXP_TERM(one<>)
	EXP_TERM(one<>)
	EXP_SCALE(0, Y8, Y0)
	EXP_SCALE(1, Y9, Y1)
	EXP_SCALE(2, Y10, Y2)
	EXP_SCALE(3, Y11, Y3)

swap:
	SWAP(Y0, Y4)
	SWAP(Y1, Y5)
	SWAP(Y2, Y6)
	SWAP(Y3, Y7)
	SHRL $16, AX
	DECL R8
	JNE  half
	NEXT

VECTOR(leastNormal<>, $0x0010000000000000)
VECTOR(twoTo52<>, $0x4330000000000000)
VECTOR(fiftyTwo<>, $52.0)
VECTOR(rootHalf<>, $0x3fe6a09e667f3bcd)
VECTOR(mantissa<>, $0x000fffffffffffff)
VECTOR(minusInfinity<>, $0xfff0000000000000)

// The bits of 1 less those of √½, and 2⁵² + 1023.
VECTOR(toRootHalf<>, $0x00095f619980c433)
VECTOR(biased<>, $0x43300000000003ff)

// 2/n
VECTOR(log3<>, $0.6666666666666666)
VECTOR(log5<>, $0.4)
VECTOR(log7<>, $0.2857142857142857)
VECTOR(log9<>, $0.2222222222222222)
VECTOR(log11<>, $0.18181818181818182)
VECTOR(log13<>, $0.15384615384615385)
VECTOR(log15<>, $0.13333333333333333)
VECTOR(log17<>, $0.11764705882352941)
VECTOR(log19<>, $0.10526315789473684)
VECTOR(log21<>, $0.09523809523809523)

// log writes x as 2ⁿ(1 + f), with 1 + f between √½ and √2. With s = f/(2 + f) and R = 2s²/3 + 2s⁴/5 + …,
// log(1 + f) = 2s + sR = f − (f²/2 − s(f²/2 + R)), in which the first term is exact and the rest is small.
ROUTINE(log<>)
	ROWS(SPILL)
	XORL   AX, AX
	VXORPD Y15, Y15, Y15

row:
	VMOVUPD (DI)(AX*1), Y0

	// A denormal number is scaled up first.
	VCMPPD    LESS, leastNormal<>(SB), Y0, Y1
	VMULPD    twoTo52<>(SB), Y0, Y2
	VBLENDVPD Y1, Y2, Y0, Y2
	VANDPD    fiftyTwo<>(SB), Y1, Y1

	// Y3 = n and Y2 = f
	VPADDQ toRootHalf<>(SB), Y2, Y2
	VPSRLQ $52, Y2, Y3
	VPOR   twoTo52<>(SB), Y3, Y3
	VSUBPD biased<>(SB), Y3, Y3
	VSUBPD Y1, Y3, Y3
	VPAND  mantissa<>(SB), Y2, Y2
	VPADDQ rootHalf<>(SB), Y2, Y2
	VADDPD one<>(SB), Y2, Y4
	VSUBPD one<>(SB), Y2, Y2

	// Y4 = s, Y7 = f²/2 and Y6 = f²/2 + R
	VDIVPD      Y4, Y2, Y4
	VMULPD      Y4, Y4, Y5
	VMOVUPD     log21<>(SB), Y6
	VFMADD213PD log19<>(SB), Y5, Y6
	VFMADD213PD log17<>(SB), Y5, Y6
	VFMADD213PD log15<>(SB), Y5, Y6
	VFMADD213PD log13<>(SB), Y5, Y6
	VFMADD213PD log11<>(SB), Y5, Y6
	VFMADD213PD log9<>(SB), Y5, Y6
	VFMADD213PD log7<>(SB), Y5, Y6
	VFMADD213PD log5<>(SB), Y5, Y6
	VFMADD213PD log3<>(SB), Y5, Y6
	VMULPD      half<>(SB), Y2, Y7
	VMULPD      Y2, Y7, Y7
	VFMADD213PD Y7, Y5, Y6

	VMULPD      ln2Low<>(SB), Y3, Y8
	VFMADD231PD Y4, Y6, Y8
	VSUBPD      Y7, Y8, Y8
	VADDPD      Y2, Y8, Y8
	VFMADD231PD ln2High<>(SB), Y3, Y8

	// 0 gives −∞, and ∞ itself. All bits are set, which is a NaN, for what is negative or NaN.
	VCMPPD    EQUAL, Y15, Y0, Y1
	VBLENDVPD Y1, minusInfinity<>(SB), Y8, Y8
	VCMPPD    EQUAL, infinity<>(SB), Y0, Y1
	VBLENDVPD Y1, Y0, Y8, Y8
	VCMPPD    NOT_AT_LEAST, Y15, Y0, Y1
	VORPD     Y1, Y8, Y8

	VMOVUPD Y8, (DI)(AX*1)
	ADDL    $32, AX
	CMPL    AX, $(8*const_tileLanes)
	JNE     row
	ROWS(RELOAD)
	NEXT

ENTRY(const_opStore, store<>)
ENTRY(const_opSquare, square<>)
ENTRY(const_opSqrt, sqrt<>)
ENTRY(const_opAbs, abs<>)
ENTRY(const_opFinite, finite<>)
ENTRY(const_opExp, exp<>)
ENTRY(const_opLog, log<>)
ENTRY(const_opCall, call<>)
ENTRY(const_opAddLanes, addLanes<>)
ENTRY(const_opAddColumns, addColumns<>)
ENTRY(const_opFlushRows, flushRows<>)
ENTRY(const_opFlushScalar, flushScalar<>)
ENTRY(const_opGap, gap<>)
ENTRY(const_opAddGap, addGap<>)
ENTRY(const_opPush, push<>)
ENTRY(const_opEnd, end<>)
GLOBL routines<>(SB), RODATA|NOPTR, $(8*const_operationCount)
