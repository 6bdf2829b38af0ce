v {xschem version=2.8.1 file_version=1.0}
N 500 -160 700 -160 {lab=tail}
N 600 -160 600 -130 {lab=tail}
N 140 -530 1060 -530 {lab=vdd}
N 500 -190 500 -160 {lab=tail}
N 500 -310 500 -250 {lab=midn}
N 500 -470 500 -370 {lab=outn}
N 320 -470 320 -420 {lab=outn}
N 320 -420 500 -420 {lab=outn}
N 140 -470 140 -280 {lab=midn}
N 140 -280 500 -280 {lab=midn}
N 700 -190 700 -160 {lab=tail}
N 700 -310 700 -250 {lab=midp}
N 700 -470 700 -370 {lab=outp}
N 880 -470 880 -420 {lab=outp}
N 700 -420 880 -420 {lab=outp}
N 1060 -470 1060 -280 {lab=midp}
N 700 -280 1060 -280 {lab=midp}
C {demo_nfet.sym} 580 -100 0 0 {name=XM1 L=0.18 W=4 nf=2}
C {devices/lab_pin.sym} 560 -100 0 0 {name=l1 lab=clk}
C {devices/lab_pin.sym} 600 -100 0 1 {name=l2 lab=GND}
C {devices/lab_pin.sym} 600 -70 0 1 {name=l3 lab=GND}
C {devices/lab_pin.sym} 600 -160 0 1 {name=l4 lab=tail}
C {devices/lab_pin.sym} 140 -530 0 0 {name=l5 lab=vdd}
C {demo_nfet.sym} 480 -220 0 0 {name=XM2 L=0.25 W=16 nf=4}
C {devices/lab_pin.sym} 460 -220 0 0 {name=l6 lab=inp}
C {devices/lab_pin.sym} 500 -220 0 1 {name=l7 lab=GND}
C {demo_nfet.sym} 480 -340 0 0 {name=XM4 L=0.18 W=4 nf=2}
C {devices/lab_pin.sym} 460 -340 0 0 {name=l8 lab=outp}
C {devices/lab_pin.sym} 500 -340 0 1 {name=l9 lab=GND}
C {demo_pfet.sym} 480 -500 0 0 {name=XM6 L=0.18 W=4 nf=2}
C {devices/lab_pin.sym} 460 -500 0 0 {name=l10 lab=outp}
C {devices/lab_pin.sym} 500 -500 0 1 {name=l11 lab=vdd}
C {demo_pfet.sym} 300 -500 0 0 {name=XM8 L=0.18 W=2 nf=1}
C {devices/lab_pin.sym} 280 -500 0 0 {name=l12 lab=clk}
C {devices/lab_pin.sym} 320 -500 0 1 {name=l13 lab=vdd}
C {demo_pfet.sym} 120 -500 0 0 {name=XM10 L=0.18 W=2 nf=1}
C {devices/lab_pin.sym} 100 -500 0 0 {name=l14 lab=clk}
C {devices/lab_pin.sym} 140 -500 0 1 {name=l15 lab=vdd}
C {devices/lab_pin.sym} 500 -280 0 1 {name=l16 lab=midn}
C {devices/lab_pin.sym} 500 -420 0 1 {name=l17 lab=outn}
C {devices/capa.sym} 320 -390 0 0 {name=C1 value=20f m=1}
C {devices/lab_pin.sym} 320 -360 0 1 {name=l18 lab=GND}
C {demo_nfet.sym} 680 -220 0 0 {name=XM3 L=0.25 W=16 nf=4}
C {devices/lab_pin.sym} 660 -220 0 0 {name=l19 lab=inn}
C {devices/lab_pin.sym} 700 -220 0 1 {name=l20 lab=GND}
C {demo_nfet.sym} 680 -340 0 0 {name=XM5 L=0.18 W=4 nf=2}
C {devices/lab_pin.sym} 660 -340 0 0 {name=l21 lab=outn}
C {devices/lab_pin.sym} 700 -340 0 1 {name=l22 lab=GND}
C {demo_pfet.sym} 680 -500 0 0 {name=XM7 L=0.18 W=4 nf=2}
C {devices/lab_pin.sym} 660 -500 0 0 {name=l23 lab=outn}
C {devices/lab_pin.sym} 700 -500 0 1 {name=l24 lab=vdd}
C {demo_pfet.sym} 860 -500 0 0 {name=XM9 L=0.18 W=2 nf=1}
C {devices/lab_pin.sym} 840 -500 0 0 {name=l25 lab=clk}
C {devices/lab_pin.sym} 880 -500 0 1 {name=l26 lab=vdd}
C {demo_pfet.sym} 1040 -500 0 0 {name=XM11 L=0.18 W=2 nf=1}
C {devices/lab_pin.sym} 1020 -500 0 0 {name=l27 lab=clk}
C {devices/lab_pin.sym} 1060 -500 0 1 {name=l28 lab=vdd}
C {devices/lab_pin.sym} 700 -280 0 0 {name=l29 lab=midp}
C {devices/lab_pin.sym} 700 -420 0 0 {name=l30 lab=outp}
C {devices/capa.sym} 880 -390 0 0 {name=C2 value=20f m=1}
C {devices/lab_pin.sym} 880 -360 0 1 {name=l31 lab=GND}
C {devices/vsource.sym} -200 -500 0 0 {name=V1 value=1.8}
C {devices/lab_pin.sym} -200 -530 0 0 {name=l32 lab=vdd}
C {devices/lab_pin.sym} -200 -470 0 0 {name=l33 lab=GND}
C {devices/vsource.sym} -200 -380 0 0 {name=V2 value="pulse(0 1.8 0.1n 50p 50p 5n)"}
C {devices/lab_pin.sym} -200 -410 0 0 {name=l34 lab=clk}
C {devices/lab_pin.sym} -200 -350 0 0 {name=l35 lab=GND}
C {devices/vsource.sym} -200 -260 0 0 {name=V3 value='0.9+0.5*vin'}
C {devices/lab_pin.sym} -200 -290 0 0 {name=l36 lab=inp}
C {devices/lab_pin.sym} -200 -230 0 0 {name=l37 lab=GND}
C {devices/vsource.sym} -200 -140 0 0 {name=V4 value='0.9-0.5*vin'}
C {devices/lab_pin.sym} -200 -170 0 0 {name=l38 lab=inn}
C {devices/lab_pin.sym} -200 -110 0 0 {name=l39 lab=GND}
C {devices/code.sym} 100 -160 0 0 {name=s1 only_toplevel=true value=".lib demo.lib tt
.param vin=0.2m
.save v(outp,outn)
.tran 1p 1n
.measure tran high find par('v(outp,outn) > 0') at=1n"}
