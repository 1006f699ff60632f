#include "textflag.h"

// GAPS leaves the gaps along x in Y2 and those along y in Y3, for the points 0 2 1 3.
#define GAPS \
	VSUBPD    (SI), Y8, Y0   \
	VSUBPD    32(SI), Y8, Y1 \
	VANDPD    Y9, Y0, Y0     \
	VANDPD    Y9, Y1, Y1     \
	VUNPCKLPD Y1, Y0, Y2     \
	VUNPCKHPD Y1, Y0, Y3

// STORE weighs the distances in Y2, and compares the count with n.
#define STORE \
	VPERMPD $0xD8, Y2, Y2      \
	VMULPD  (DI)(AX*8), Y2, Y2 \
	VADDPD  (DX)(AX*8), Y2, Y2 \
	VMOVUPD Y2, (BX)(AX*8)     \
	ADDQ    $64, SI            \
	ADDQ    $4, AX             \
	CMPQ    AX, CX

// func distancesAVX2(metric int, pairs, weights, addends, out *float64, n int, x, y float64)
// n is a positive multiple of 4.
TEXT ·distancesAVX2(SB), NOSPLIT, $0-64
	MOVQ         pairs+8(FP), SI
	MOVQ         weights+16(FP), DI
	MOVQ         addends+24(FP), DX
	MOVQ         out+32(FP), BX
	MOVQ         n+40(FP), CX
	VBROADCASTSD x+48(FP), Y8
	VBROADCASTSD y+56(FP), Y9
	VUNPCKLPD    Y9, Y8, Y8      // x y x y
	VPCMPEQQ     Y9, Y9, Y9
	VPSRLQ       $1, Y9, Y9      // all bits but the sign
	XORQ         AX, AX
	MOVQ         metric+0(FP), R8
	CMPQ         R8, $1
	JEQ          rectilinear
	JGT          euclidean

chebyshev:
	GAPS
	VMAXPD Y3, Y2, Y2
	STORE
	JLT    chebyshev
	VZEROUPPER
	RET

rectilinear:
	GAPS
	VADDPD Y3, Y2, Y2
	STORE
	JLT    rectilinear
	VZEROUPPER
	RET

euclidean:
	GAPS
	VMULPD  Y2, Y2, Y2
	VMULPD  Y3, Y3, Y3
	VADDPD  Y3, Y2, Y2
	VSQRTPD Y2, Y2
	STORE
	JLT     euclidean
	VZEROUPPER
	RET

// KEEP raises the running maxima in acc. Where a value is NaN, the instruction keeps acc.
#define KEEP(offset, acc) \
	VMOVUPD offset(SI), Y4 \
	VMAXPD  acc, Y4, acc

// func greatestAVX2(values *float64, n int, start float64) float64
// n is a positive multiple of 16.
TEXT ·greatestAVX2(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD start+16(FP), Y0
	VMOVAPD      Y0, Y1
	VMOVAPD      Y0, Y2
	VMOVAPD      Y0, Y3

next:
	KEEP(0, Y0)
	KEEP(32, Y1)
	KEEP(64, Y2)
	KEEP(96, Y3)
	ADDQ         $128, SI
	SUBQ         $16, CX
	JGT          next
	VMAXPD       Y1, Y0, Y0
	VMAXPD       Y3, Y2, Y2
	VMAXPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0
	VZEROUPPER
	MOVSD        X0, ret+24(FP)
	RET

DATA one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// func momentsAVX2(s *Site, pairs, weights *float64, n int, lanes *[7][4]float64)
// n is a positive multiple of 4. Y5 to Y11 gather the fields of Moments, in order.
TEXT ·momentsAVX2(SB), NOSPLIT, $0-40
	MOVQ           s+0(FP), AX
	MOVQ           pairs+8(FP), SI
	MOVQ           weights+16(FP), DI
	MOVQ           n+24(FP), CX
	VBROADCASTF128 (AX), Y12       // X Y X Y
	VBROADCASTF128 16(AX), Y13     // DX DY DX DY
	VBROADCASTSD   32(AX), Y14
	VBROADCASTSD   one<>(SB), Y15
	VXORPD         Y5, Y5, Y5
	VXORPD         Y6, Y6, Y6
	VXORPD         Y7, Y7, Y7
	VXORPD         Y8, Y8, Y8
	VXORPD         Y9, Y9, Y9
	VXORPD         Y10, Y10, Y10
	VXORPD         Y11, Y11, Y11

next:
	VSUBPD    (SI), Y12, Y2
	VSUBPD    32(SI), Y12, Y3
	VADDPD    Y13, Y2, Y2
	VADDPD    Y13, Y3, Y3
	VUNPCKLPD Y3, Y2, Y0      // dx of the points 0 2 1 3
	VUNPCKHPD Y3, Y2, Y1      // dy
	VPERMPD   $0xD8, (DI), Y4 // w
	VMULPD    Y0, Y0, Y2
	VMULPD    Y1, Y1, Y3
	VADDPD    Y3, Y2, Y2
	VSQRTPD   Y2, Y2          // d
	VMULPD    Y4, Y2, Y3
	VADDPD    Y3, Y5, Y5
	VMAXPD    Y14, Y2, Y2
	VDIVPD    Y2, Y15, Y2     // 1/d
	VMULPD    Y2, Y0, Y0      // ux
	VMULPD    Y2, Y1, Y1      // uy
	VMULPD    Y4, Y0, Y3
	VADDPD    Y3, Y6, Y6
	VMULPD    Y4, Y1, Y3
	VADDPD    Y3, Y7, Y7
	VMULPD    Y4, Y2, Y2      // w/d
	VADDPD    Y2, Y8, Y8
	VMAXPD    Y2, Y11, Y11
	VMULPD    Y0, Y2, Y2
	VMULPD    Y0, Y2, Y3
	VADDPD    Y3, Y9, Y9
	VMULPD    Y1, Y2, Y3
	VADDPD    Y3, Y10, Y10
	ADDQ      $64, SI
	ADDQ      $32, DI
	SUBQ      $4, CX
	JGT       next
	MOVQ      lanes+32(FP), AX
	VMOVUPD   Y5, (AX)
	VMOVUPD   Y6, 32(AX)
	VMOVUPD   Y7, 64(AX)
	VMOVUPD   Y8, 96(AX)
	VMOVUPD   Y9, 128(AX)
	VMOVUPD   Y10, 160(AX)
	VMOVUPD   Y11, 192(AX)
	VZEROUPPER
	RET
