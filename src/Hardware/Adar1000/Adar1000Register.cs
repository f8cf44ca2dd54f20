namespace AdaptiveDoa.Hardware.Adar1000;

/// <summary>The registers used for receiving. Those of an input are input 0's.</summary>
internal enum Adar1000Register
{
    Interface = 0x000,
    Scratchpad = 0x00A,
    Gain = 0x010,
    PhaseI = 0x014,
    PhaseQ = 0x015,
    Load = 0x028,
    ReceiveEnables = 0x02E,
    SwitchControl = 0x031,
    AmplifierBias = 0x034,
    ModulatorBias = 0x035,
    MemoryControl = 0x038,
    RegulatorTrim = 0x400,
    RegulatorTrimSelect = 0x401,
}
