v {xschem version=2.8.1 file_version=1.0}
N 100 -160 100 -130 {lab=in}
N 100 -160 170 -160 {lab=in}
N 230 -160 300 -160 {lab=out}
N 300 -160 300 -130 {lab=out}
N 100 -70 100 -40 {lab=GND}
N 100 -40 300 -40 {lab=GND}
N 300 -70 300 -40 {lab=GND}
C {devices/vsource.sym} 100 -100 0 0 {name=V1 value=1}
C {devices/res.sym} 200 -160 1 0 {name=R1 value=10k m=1}
C {devices/capa.sym} 300 -100 0 0 {name=C1 value=1p m=1}
C {devices/gnd.sym} 100 -40 0 0 {name=l1 lab=GND}
C {devices/lab_pin.sym} 100 -160 0 0 {name=l2 lab=in}
C {devices/lab_pin.sym} 300 -160 0 1 {name=l3 lab=out}
