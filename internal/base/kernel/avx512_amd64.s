// Only instructions of AVX and of the AVX-512 foundation (AVX512F) may be used.

#include "go_asm.h"
#include "textflag.h"

#define TILE        ·tileAVX512
#define AXPY        ·axpyAVX512
#define DOT         ·dotAVX512
#define FIRST_GAIN  ·firstGainAVX512
#define FIRST_BELOW ·firstBelowAVX512
#define BOUNDS      ·boundsAVX512
#define DISTANCES   ·distancesAVX512
#define EXTREMES    ·extremesAVX512
#define MOMENTS     ·momentsAVX512

#define LANES 8
#define BYTES 64

#define V0  Z0
#define V1  Z1
#define V2  Z2
#define V3  Z3
#define V4  Z4
#define V5  Z5
#define V6  Z6
#define V7  Z7
#define V8  Z8
#define V9  Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

#define COMPARE(test, x, y) \
	VCMPPD test, y, x, K1; \
	KMOVW  K1, AX

#define AND VPANDQ

#define SPOIL(test, x, y, v) \
	VCMPPD     test, y, x, K1; \
	VPTERNLOGQ $0xFF, v, v, K1, v

#define NARROW(COMBINE, v) \
	VMOVAPD       v, Z2;     \
	VEXTRACTF64X4 $1, v, Y3; \
	COMBINE       Y3, Y2, Y2

DATA evenThenOdd<>+0(SB)/8, $0x0E0C0A0806040200
DATA evenThenOdd<>+8(SB)/8, $0x0F0D0B0907050301
GLOBL evenThenOdd<>(SB), RODATA|NOPTR, $16

#define PREPARE_PAIRS \
	VPMOVZXBQ evenThenOdd<>+0(SB), Z30; \
	VPMOVZXBQ evenThenOdd<>+8(SB), Z31

#define LOAD_PAIRS \
	VMOVUPD   (SI), Z0;     \
	VMOVUPD   64(SI), Z2;   \
	VMOVAPD   Z0, Z1;       \
	VPERMT2PD Z2, Z30, Z0;  \
	VPERMT2PD Z2, Z31, Z1

// A row of the tile is four registers. Z10 to Z13 hold the row of B.
#define TILE_BYTES 256

#define EACH_ROW(DO, ADD, MUL) \
	DO(ADD, MUL, (DI), (SI), Z0, Z1, Z2, Z3);                   \
	DO(ADD, MUL, (DI)(R8*1), (SI)(R9*1), Z4, Z5, Z6, Z7);       \
	DO(ADD, MUL, (DI)(R8*2), (SI)(R9*2), Z16, Z17, Z18, Z19);   \
	DO(ADD, MUL, (R10), (R11), Z20, Z21, Z22, Z23);             \
	DO(ADD, MUL, (R10)(R8*1), (R11)(R9*1), Z24, Z25, Z26, Z27); \
	DO(ADD, MUL, (R10)(R8*2), (R11)(R9*2), Z28, Z29, Z30, Z31)

#define START_C(ADD, MUL, c, a, s0, s1, s2, s3) \
	START(0 c, s0); \
	START(64 c, s1); \
	START(128 c, s2); \
	START(192 c, s3)

#define MERGE_C(ADD, MUL, c, a, s0, s1, s2, s3) \
	MERGE(ADD, 0 c, s0); \
	MERGE(ADD, 64 c, s1); \
	MERGE(ADD, 128 c, s2); \
	MERGE(ADD, 192 c, s3)

#define LOAD_B \
	VMOVUPD (DX), Z10;    \
	VMOVUPD 64(DX), Z11;  \
	VMOVUPD 128(DX), Z12; \
	VMOVUPD 192(DX), Z13

#define UPDATE_C(ADD, MUL, c, a, s0, s1, s2, s3) \
	VBROADCASTSD a, Z14;          \
	STEP(ADD, MUL, s0, Z10, Z14); \
	STEP(ADD, MUL, s1, Z11, Z14); \
	STEP(ADD, MUL, s2, Z12, Z14); \
	STEP(ADD, MUL, s3, Z13, Z14)

#include "loops_amd64.h"
#include "scans_amd64.h"

// FUSED_STEP is STEP for ⊗ = +, as 1·a + b, which rounds as a + b does. Z8 holds the ones. It overwrites a.
#define FUSED_STEP(ADD, sum, a, b) \
	VFMADD213PD b, Z8, a; \
	ADD         sum, a, sum

#define FUSED_UPDATE_C(ADD, MUL, c, a, s0, s1, s2, s3) \
	VBROADCASTSD a, Z14;           \
	VMOVAPD      Z14, Z15;         \
	FUSED_STEP(ADD, s0, Z15, Z10); \
	VMOVAPD      Z14, Z15;         \
	FUSED_STEP(ADD, s1, Z15, Z11); \
	VMOVAPD      Z14, Z15;         \
	FUSED_STEP(ADD, s2, Z15, Z12); \
	FUSED_STEP(ADD, s3, Z14, Z13)

// func(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
TEXT ·fusedTileAVX512(SB), NOSPLIT, $0-56
	TILE_START
	VBROADCASTSD one<>(SB), Z8
	DISPATCH
	TILE_LOOP(FUSED_UPDATE_C, VMAXPD, _, maxPlus)
	TILE_LOOP(FUSED_UPDATE_C, VMINPD, _, minPlus)
	TILE_LOOP(UPDATE_C, VMAXPD, VMULPD, maxTimes)
	TILE_LOOP(UPDATE_C, VMINPD, VMULPD, minTimes)
	TILE_LOOP(UPDATE_C, VMAXPD, VMINPD, maxMin)
	TILE_LOOP(UPDATE_C, VMINPD, VMAXPD, minMax)

done:
	VZEROUPPER
	RET
