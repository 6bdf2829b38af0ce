# Every compact model: its header in this folder, and its struct. See device.hpp. A card goes to the
# first that takes it.
hiss_device(ideal_diode.hpp IdealDiode)
hiss_device(diode.hpp Diode)
hiss_device(bipolar.hpp Bipolar)
hiss_device(jfet.hpp Jfet)
hiss_device(mos1.hpp Mos1)
hiss_device(mos2.hpp Mos2)
hiss_device(mos3.hpp Mos3)
hiss_device(switches.hpp IdealSwitch GradualSwitch)
hiss_device(limited_switch.hpp LimitedSwitch)
hiss_device(transconductor.hpp Transconductor)
