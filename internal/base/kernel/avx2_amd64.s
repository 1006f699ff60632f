#include "go_asm.h"
#include "textflag.h"

#define TILE        ·tileAVX2
#define AXPY        ·axpyAVX2
#define DOT         ·dotAVX2
#define FIRST_GAIN  ·firstGainAVX2
#define FIRST_BELOW ·firstBelowAVX2
#define BOUNDS      ·boundsAVX2
#define DISTANCES   ·distancesAVX2
#define EXTREMES    ·extremesAVX2
#define MOMENTS     ·momentsAVX2

#define LANES 4
#define BYTES 32

#define V0  Y0
#define V1  Y1
#define V2  Y2
#define V3  Y3
#define V4  Y4
#define V5  Y5
#define V6  Y6
#define V7  Y7
#define V8  Y8
#define V9  Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

#define COMPARE(test, x, y) \
	VCMPPD test, y, x, x; \
	VMOVMSKPD x, AX

#define AND VPAND

#define SPOIL(test, x, y, v) \
	VCMPPD test, y, x, Y15; \
	VORPD  Y15, v, v

#define NARROW(COMBINE, v) VMOVAPD v, Y2

#define PREPARE_PAIRS

#define LOAD_PAIRS \
	VMOVUPD     (SI), X2;           \
	VMOVUPD     16(SI), X3;         \
	VINSERTF128 $1, 32(SI), Y2, Y2; \
	VINSERTF128 $1, 48(SI), Y3, Y3; \
	VUNPCKLPD   Y3, Y2, Y0;         \
	VUNPCKHPD   Y3, Y2, Y1

// A row of the tile is two registers. Y12 and Y13 hold the row of B.
#define TILE_BYTES 64

#define EACH_ROW(DO, ADD, MUL) \
	DO(ADD, MUL, (DI), (SI), Y0, Y1);              \
	DO(ADD, MUL, (DI)(R8*1), (SI)(R9*1), Y2, Y3);  \
	DO(ADD, MUL, (DI)(R8*2), (SI)(R9*2), Y4, Y5);  \
	DO(ADD, MUL, (R10), (R11), Y6, Y7);            \
	DO(ADD, MUL, (R10)(R8*1), (R11)(R9*1), Y8, Y9); \
	DO(ADD, MUL, (R10)(R8*2), (R11)(R9*2), Y10, Y11)

#define START_C(ADD, MUL, c, a, s0, s1) \
	START(0 c, s0); \
	START(32 c, s1)

#define MERGE_C(ADD, MUL, c, a, s0, s1) \
	MERGE(ADD, 0 c, s0); \
	MERGE(ADD, 32 c, s1)

#define LOAD_B \
	VMOVUPD (DX), Y12; \
	VMOVUPD 32(DX), Y13

#define UPDATE_C(ADD, MUL, c, a, s0, s1) \
	VBROADCASTSD a, Y14;          \
	STEP(ADD, MUL, s0, Y12, Y14); \
	STEP(ADD, MUL, s1, Y13, Y14)

#include "loops_amd64.h"
#include "scans_amd64.h"
