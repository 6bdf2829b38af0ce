// Model cards of no real process, in which every effect is large enough to be seen. Each lacks
// only `.model NAME TYPE`, and a MOSFET's its threshold.
#pragma once

#include <string>

namespace hiss::mna::testing {

inline std::string bsim4_card() {
  return " level=54 version=4.8.2 tnom=25 toxe=2n toxp=1.5n toxm=2.1n xj=30n ndep=2e18 ngate=2e20\n"
         "+ lint=4n wint=6n xl=-8n xw=5n ll=1e-16 lw=1e-15 wl=2e-16 ww=1e-15 dlc=6n dwc=4n dwj=2n\n"
         "+ k1=0.42 k2=-0.01 k3=3 k3b=0.6 w0=1u lpe0=8n lpeb=4n phin=0.03 dvt0=1.2 dvt1=0.9 "
         "dvt2=-0.03\n"
         "+ dvt0w=0.2 dvt1w=4e5 dvt2w=-0.02 dsub=0.4 eta0=0.03 etab=-0.01 dvtp0=4n dvtp1=0.3\n"
         "+ voff=-0.11 voffl=-1n minv=0.2 nfactor=1.4 cit=2e-4 cdsc=1e-4 cdscb=2e-5 cdscd=1e-4\n"
         "+ u0=0.035 ua=4e-10 ub=9e-19 uc=-2e-11 up=0.1 lp=60n vsat=1.1e5 a0=1.2 ags=0.3 "
         "keta=0.02\n"
         "+ b0=30n b1=0.1u dwg=-3n dwb=4n rdsw=150 rdswmin=20 prwg=0.3 prwb=0.05 wr=0.95 "
         "delta=0.02\n"
         "+ pclm=0.4 pdiblc1=0.05 pdiblc2=0.004 pdiblcb=-0.05 drout=0.5 pvag=0.4 fprout=300\n"
         "+ pdits=0.1 pditsd=0.3 pditsl=1e6 pscbe1=3e8 pscbe2=2e-7 alpha0=1e-7 alpha1=0.5 beta0=9\n"
         "+ kt1=-0.2 kt1l=-2n kt2=-0.02 ute=-1.3 ua1=2e-10 ub1=-4e-19 uc1=-1e-11 at=2e4 prt=30\n"
         "+ cgso=0.1n cgdo=0.12n cgbo=20p cgsl=0.15n cgdl=0.2n ckappas=0.4 ckappad=0.7 cf=40p\n"
         "+ clc=20n cle=0.8 noff=1.5 voffcv=-0.04 acde=0.7 moin=11 rsh=7\n"
         "+ jss=1e-6 jsws=1e-12 jswgs=2e-12 njs=1.1 xtis=2.5 cjs=1m cjsws=0.1n cjswgs=0.3n "
         "pbs=0.8\n"
         "+ pbsws=0.7 pbswgs=0.9 mjs=0.4 mjsws=0.2 mjswgs=0.45 tcj=1m tcjsw=5e-4 tcjswg=8e-4\n"
         "+ tpb=1.2m tpbsw=1m tpbswg=1.5m noia=4e41 noib=2e26 noic=5e9 ef=0.95 lintnoi=5n\n+ ";
}

inline std::string bsim3_card() {
  return " level=8 tnom=25 tox=5n toxm=5.2n xj=0.1u nch=4e17 ngate=1e20\n"
         "+ lint=20n wint=15n ll=1e-15 lw=1e-15 wl=2e-15 ww=1e-14 dlc=25n dwc=10n\n"
         "+ k1=0.55 k2=-0.01 k3=4 k3b=0.8 w0=1u nlx=0.1u dvt0=1.5 dvt1=0.5 dvt2=-0.03\n"
         "+ dvt0w=0.2 dvt1w=1e5 dvt2w=-0.02 dsub=0.4 eta0=0.04 etab=-0.01\n"
         "+ voff=-0.1 nfactor=1.3 cit=1e-4 cdsc=2e-4 cdscb=2e-5 cdscd=1e-4\n"
         "+ u0=340 ua=3e-10 ub=1.4e-18 uc=-2e-11 vsat=9e4 a0=1.2 ags=0.3 keta=0.01\n"
         "+ b0=30n b1=0.1u dwg=-3n dwb=4n rdsw=250 prwg=0.1 prwb=-0.05 wr=0.95 delta=0.02\n"
         "+ pclm=0.9 pdiblc1=0.05 pdiblc2=0.004 pdiblcb=-0.05 drout=0.5 pvag=0.4\n"
         "+ pscbe1=2e8 pscbe2=1e-6 alpha0=1e-6 alpha1=0.5 beta0=14\n"
         "+ kt1=-0.25 kt1l=-4n kt2=-0.03 ute=-1.4 ua1=4e-10 ub1=-8e-19 uc1=-1e-11 at=2e4 prt=40\n"
         "+ cgso=0.2n cgdo=0.22n cgbo=20p cgsl=0.1n cgdl=0.15n ckappa=0.5 cf=40p\n"
         "+ clc=50n cle=0.7 noff=1.4 voffcv=-0.03 acde=0.7 moin=12 rsh=6\n"
         "+ js=1e-6 jsw=1e-12 nj=1.1 xti=2.5 cj=1m cjsw=0.2n cjswg=0.3n pb=0.8 pbsw=0.7 pbswg=0.9\n"
         "+ mj=0.4 mjsw=0.2 mjswg=0.45 tcj=1m tcjsw=5e-4 tcjswg=8e-4 tpb=1.2m tpbsw=1m "
         "tpbswg=1.5m\n"
         "+ noia=2e19 noib=4e4 noic=-1e-13 kf=2e-28 af=1.1 ef=0.95\n+ ";
}

inline std::string vbic_card() {
  return " level=9 is=2e-17 nf=1.01 nr=1.02 vef=60 ver=6 ikf=8m ikr=3m\n"
         "+ ibei=1e-19 nei=1.03 iben=3e-16 nen=1.9 ibci=4e-19 nci=1.05 ibcn=1e-15 ncn=1.8\n"
         "+ isp=1e-19 nfp=1.03 ikp=1m wsp=0.8 ibeip=3e-19 ibenp=5e-15 ibcip=1e-17 ibcnp=4e-15 "
         "ncnp=1.6\n"
         "+ re=4 rbx=12 rbi=35 rcx=14 rci=25 rbp=8 rs=20 vo=1.1 gamm=3e-13 hrcf=20 qco=2e-16\n"
         "+ cje=12f pe=0.9 me=0.25 cjc=3f pc=0.6 mc=0.2 cjep=4f cjcp=6f ps=0.55 ms=0.3 fc=0.8\n"
         "+ ccso=1f tf=1p qtf=0.1 xtf=6 vtf=9 itf=20m tr=30p avc1=2 avc2=9\n"
         "+ ea=1.07 eaie=1.09 eaic=1.13 eais=1.1 eane=1.15 eanc=1.05 eans=1.17 xis=2.6 xii=3.2 "
         "xin=2.8\n"
         "+ xre=-0.3 xrb=0.8 xrc=0.4 xrs=1.3 xrbp=0.5 xvo=1.2 xikf=-0.4 tnf=1e-4 tavc=-1m\n"
         "+ kfn=1e-10 afn=1.7\n+ ";
}

}  // namespace hiss::mna::testing
