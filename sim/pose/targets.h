// How a poser takes setpoints. None of them is answered, whether it is obeyed or not.
#pragma once

#include "sim/pose/poser.h"

/// Acts on SET_ATTITUDE_TARGET. It is modelled for aeroplanes alone, and without body rates.
void targets_attitude(Poser *poser, const MavSetAttitudeTarget *target);

/// Acts on SET_POSITION_TARGET_LOCAL_NED. It is modelled in the frame LOCAL_NED alone.
void targets_local(Poser *poser, const MavSetPositionTargetLocalNed *target);

/// Acts on SET_POSITION_TARGET_GLOBAL_INT.
void targets_global(Poser *poser, const MavSetPositionTargetGlobalInt *target);
