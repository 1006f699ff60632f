// Only instructions of AVX and of the AVX-512 foundation (AVX512F) may be used.

#include "textflag.h"

#define TILE        ·tileAVX512
#define AXPY        ·axpyAVX512
#define DOT         ·dotAVX512
#define FIRST_GAIN  ·firstGainAVX512
#define FIRST_BELOW ·firstBelowAVX512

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

#include "loops_amd64.h"
