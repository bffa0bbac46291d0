//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Up to four vectors of eight columns are done at once. The low and high 52 bits of the products
// are summed apart, in Z0-Z3 and Z4-Z7. The last vector of a block is under the mask K1.
//
//	DI dst   SI add   R8 c   R9 rows   R10 columns left   R11 terms   R12 step   R13 stride
//	AX and BX walk c and rows; CX counts terms; DX is the kind; R14 is n for wide sums, else 0
#define P          Z16
#define TWO_P      Z17
#define MINUS_P    Z18
#define LIMB       Z19
#define LIMB_RATIO Z20
#define ONE_RATIO  Z21
#define TOP_RATIO  Z22
#define LOW_BITS   Z23

#define CLEAR(offset, mask, lo, hi) \
	VPXORQ lo, lo, lo; \
	VPXORQ hi, hi, hi

#define LOAD(offset, mask, lo, hi) \
	VMOVDQU64.Z offset(SI), mask, lo

#define TERM(offset, mask, lo, hi) \
	VMOVDQU64.Z offset(BX), mask, Z9; \
	VPMADD52LUQ Z8, Z9, lo;           \
	VPMADD52HUQ Z8, Z9, hi

#define OWN_TERM(offset, mask, lo, hi) \
	VMOVDQU64.Z offset(AX), mask, Z8; \
	TERM(offset, mask, lo, hi)

// STORE reduces hi·2^52 + lo. The multiplier reads only 52 bits of its operands, so bits above
// them are left as they fall. After the carry, hi < 2^59 is brought below 2p. Then the quotients
// of hi·(2^52 mod p) and of lo are each short by less than 2, which leaves less than 4p < 2^52.
#define STORE(offset, mask, lo, hi) \
	VPSRLQ      $52, lo, Z8;        \
	VPADDQ      Z8, hi, hi;         \
	VPSRLQ      $10, hi, Z8;        \
	VPXORQ      Z9, Z9, Z9;         \
	VPMADD52HUQ TOP_RATIO, Z8, Z9;  \
	VPMADD52LUQ MINUS_P, Z9, hi;    \
	VPXORQ      Z9, Z9, Z9;         \
	VPMADD52HUQ ONE_RATIO, lo, Z9;  \
	VPMADD52HUQ LIMB_RATIO, hi, Z9; \
	VPMADD52LUQ LIMB, hi, lo;       \
	VPMADD52LUQ MINUS_P, Z9, lo;    \
	VPANDQ      LOW_BITS, lo, lo;   \
	VPSUBQ      TWO_P, lo, Z8;      \
	VPMINUQ     Z8, lo, lo;         \
	VPSUBQ      P, lo, Z8;          \
	VPMINUQ     Z8, lo, lo;         \
	VMOVDQU64   lo, mask, offset(DI)

#define STORE_WIDE(offset, mask, lo, hi) \
	VPSRLQ    $50, lo, Z8;          \
	VPSLLQ    $2, hi, hi;           \
	VPADDQ    Z8, hi, hi;           \
	VPSLLQ    $14, lo, lo;          \
	VPSRLQ    $14, lo, lo;          \
	VMOVDQU64 lo, mask, offset(DI); \
	VMOVDQU64 hi, mask, offset(DI)(R14*8)

#define ONE(DO)   DO(0, K1, Z0, Z4)
#define TWO(DO)   DO(0, K2, Z0, Z4); DO(64, K1, Z1, Z5)
#define THREE(DO) DO(0, K2, Z0, Z4); DO(64, K2, Z1, Z5); DO(128, K1, Z2, Z6)
#define FOUR(DO)  DO(0, K2, Z0, Z4); DO(64, K2, Z1, Z5); DO(128, K2, Z2, Z6); DO(192, K1, Z3, Z7)

#define NEXT_TERM(loop) \
	ADDQ R12, AX; \
	ADDQ R13, BX; \
	DECQ CX;      \
	JNZ  loop

#define BLOCK(VECTORS, start, shared, lanes, own, store, wide, end) \
	VECTORS(CLEAR);            \
	TESTQ SI, SI;              \
	JZ    start;               \
	VECTORS(LOAD);             \
	ADDQ  $256, SI;            \
start:                         \
	MOVQ  R8, AX;              \
	MOVQ  R9, BX;              \
	MOVQ  R11, CX;             \
	CMPQ  DX, $const_sameLane; \
	JEQ   lanes;               \
	JGT   own;                 \
shared:                        \
	VPBROADCASTQ (AX), Z8;     \
	VECTORS(TERM);             \
	NEXT_TERM(shared);         \
	JMP   store;               \
own:                           \
	VECTORS(OWN_TERM);         \
	NEXT_TERM(own);            \
	ADDQ  $256, R8;            \
	JMP   store;               \
lanes:                         \
	VMOVDQU64 (AX), Z8;        \
	VECTORS(TERM);             \
	NEXT_TERM(lanes);          \
store:                         \
	TESTQ R14, R14;            \
	JNZ   wide;                \
	VECTORS(STORE);            \
	JMP   end;                 \
wide:                          \
	VECTORS(STORE_WIDE);       \
end:

TEXT ·combineAVX512(SB), NOSPLIT, $0-80
	MOVQ         f+0(FP), AX
	XORQ         R14, R14
	CMPQ         Field_p(AX), $0
	CMOVQEQ      n+48(FP), R14
	VPBROADCASTQ Field_p(AX), P
	VPBROADCASTQ Field_limb(AX), LIMB
	VPBROADCASTQ Field_limbRatio(AX), LIMB_RATIO
	VPBROADCASTQ Field_oneRatio(AX), ONE_RATIO
	VPBROADCASTQ Field_topRatio(AX), TOP_RATIO
	VPADDQ       P, P, TWO_P
	VPXORQ       MINUS_P, MINUS_P, MINUS_P
	VPSUBQ       P, MINUS_P, MINUS_P
	MOVQ         $0xfffffffffffff, AX
	VPBROADCASTQ AX, LOW_BITS
	MOVQ         kind+8(FP), DX
	MOVQ         dst+16(FP), DI
	MOVQ         add+24(FP), SI
	MOVQ         c+32(FP), R8
	MOVQ         rows+40(FP), R9
	MOVQ         n+48(FP), R10
	MOVQ         terms+56(FP), R11
	MOVQ         step+64(FP), R12
	MOVQ         stride+72(FP), R13
	SHLQ         $3, R12
	SHLQ         $3, R13
	KXNORW       K1, K1, K1
	KXNORW       K2, K2, K2

block:
	CMPQ  R10, $32
	JGE   four
	MOVQ  R10, CX
	NEGQ  CX
	ANDQ  $7, CX
	MOVL  $0xff, AX
	SHRL  CX, AX
	KMOVW AX, K1
	CMPQ  R10, $8
	JLE   one
	CMPQ  R10, $16
	JLE   two
	CMPQ  R10, $24
	JLE   three

four:
	BLOCK(FOUR, start4, shared4, lanes4, own4, store4, wide4, end4)
	ADDQ $256, DI
	ADDQ $256, R9
	SUBQ $32, R10
	JGT  block
	JMP  done

three:
	BLOCK(THREE, start3, shared3, lanes3, own3, store3, wide3, end3)
	JMP done

two:
	BLOCK(TWO, start2, shared2, lanes2, own2, store2, wide2, end2)
	JMP done

one:
	BLOCK(ONE, start1, shared1, lanes1, own1, store1, wide1, end1)

done:
	VZEROUPPER
	RET
