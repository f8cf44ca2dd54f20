namespace AdaptiveDoa.Hardware;

/// <summary>A path's new setting, and which parts of it the device does not have yet.</summary>
internal readonly record struct PathChange(PathSetting Path, bool NewState, bool NewGain);
