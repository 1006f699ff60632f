#include "textflag.h"

// func screenPairsAVX2(pairs, weights, addends *float64, n int, p, q, up, down, level float64) int
// n is a positive multiple of 4. A NaN stops the loop, and leaves the verdict to the plain one.
TEXT ·screenPairsAVX2(SB), NOSPLIT, $0-80
	MOVQ         pairs+0(FP), SI
	MOVQ         weights+8(FP), DI
	MOVQ         addends+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD p+32(FP), Y8
	VBROADCASTSD q+40(FP), Y9
	VUNPCKLPD    Y9, Y8, Y8     // p q p q
	VBROADCASTSD up+48(FP), Y10
	VBROADCASTSD down+56(FP), Y11
	VBROADCASTSD level+64(FP), Y12
	VXORPD       Y13, Y13, Y13
	XORQ         AX, AX

next:
	VMULPD    (SI), Y8, Y0
	VMULPD    32(SI), Y8, Y1
	VHADDPD   Y1, Y0, Y0          // offsets 0 2 1 3
	VPERMPD   $0xD8, Y0, Y0
	VMOVUPD   (DI)(AX*8), Y1
	VSUBPD    (DX)(AX*8), Y12, Y2 // slack
	VSUBPD    Y10, Y0, Y3
	VSUBPD    Y0, Y11, Y4
	VMULPD    Y1, Y3, Y3
	VMULPD    Y1, Y4, Y4
	VCMPPD    $6, Y2, Y3, Y3      // not less or equal
	VCMPPD    $6, Y2, Y4, Y4
	VCMPPD    $0, Y13, Y1, Y1     // equal
	VORPD     Y3, Y4, Y3
	VORPD     Y1, Y3, Y3
	VMOVMSKPD Y3, BX
	TESTL     BX, BX
	JNZ       done
	ADDQ      $64, SI
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       next

done:
	VZEROUPPER
	MOVQ AX, ret+72(FP)
	RET
