using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

/// <summary>Joins one kind of device to its settings. Nothing here touches the device: its driver connects when first used.</summary>
internal abstract class DriverSetup
{
    /// <summary>What is wrong with the keys of the network section, as far as can be told without the array.</summary>
    public abstract IEnumerable<(string Key, string Problem)> Problems(NetworkSettings network);

    /// <summary>The number of channels, where the wiring gives it.</summary>
    public virtual int? Channels(NetworkSettings network) => null;

    /// <summary>Narrows the configured hardware to the device's own states and wiring.</summary>
    public virtual NetworkHardware Constrain(NetworkSettings network, NetworkHardware hardware) => hardware;

    public abstract INetworkDriver Create(NetworkSettings network, NetworkHardware hardware, SoapyDevice? sdr);
}
