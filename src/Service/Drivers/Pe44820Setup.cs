using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Hardware.Links;
using AdaptiveDoa.Hardware.Pe44820;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

internal sealed class Pe44820Setup : ChipSetup
{
    public override INetworkDriver Create(NetworkSettings network, NetworkHardware hardware, SoapyDevice? sdr) =>
        new ShifterDriver(hardware, _ => new Pe44820Session(SpiBuses.OfHost(network.SpiClockHz), Chips(network)));

    protected override int PhaseBits(NetworkSettings network) => Pe44820Session.PhaseBits;

    protected override int WordBits(NetworkSettings network) => Pe44820Session.WordBits;

    protected override int Word(NetworkSettings network, int step) => Pe44820Session.Word(step, network.OptFollows90);

    protected override IEnumerable<(string Key, string Problem)> ChipProblems(NetworkSettings network) =>
    [
        .. When(network.Switched || network.AmplitudeControl, network.Switched ? "switched" : "amplitudeControl", "a PE44820 only shifts the phase."),
        .. Where(network, chip => chip.Antennas is not [not null], "antennas", "a PE44820 has one input."),
        .. SpiProblems(network, Pe44820Session.Addresses),
    ];
}
