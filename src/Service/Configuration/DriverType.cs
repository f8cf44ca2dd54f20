namespace AdaptiveDoa.Service.Configuration;

internal enum DriverType
{
    None,
    Simulated,
    Emulated,
    Fixed,
    Text,
}
