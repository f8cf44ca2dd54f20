namespace AdaptiveDoa.Service.Configuration;

internal enum DriverType
{
    None,
    Simulated,
    Emulated,
    Fixed,
    Text,
    Adar1000,
    Pe44820,
    Gpio,
}
