using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

internal static class DriverFactory
{
    /// <summary>The driver of a real network; not for the drivers none, simulated and emulated. A soapy source passes its device, whose GPIO the network may use.</summary>
    public static INetworkDriver Create(Settings settings, NetworkHardware hardware, SoapyDevice? sdr = null)
    {
        if (settings.Driver == DriverType.Fixed)
            return new FixedNetworkDriver(NetworkFile.Read(settings.Network.File!, hardware).Weights);
        var setup = SetupOf(settings.Driver) ?? throw new ArgumentException($"Driver {settings.Driver} has no device.", nameof(settings));
        return Corrected(settings, hardware, device => setup.Create(settings.Network, device, sdr));
    }

    /// <summary>Makes a driver for the hardware as the device sees it, and corrects its sign of phase where that is reversed.</summary>
    public static INetworkDriver Corrected(Settings settings, NetworkHardware hardware, Func<NetworkHardware, INetworkDriver> create) =>
        hardware.PhaseReversed ? new ReversedPhaseDriver(create(HardwareFactory.Reversed(hardware, settings.Network))) : create(hardware);

    public static DriverSetup? SetupOf(DriverType? driver) => driver switch
    {
        DriverType.Text => new TextSetup(),
        DriverType.Adar1000 => new Adar1000Setup(),
        DriverType.Pe44820 => new Pe44820Setup(),
        DriverType.Gpio => new GpioSetup(),
        _ => null,
    };
}
