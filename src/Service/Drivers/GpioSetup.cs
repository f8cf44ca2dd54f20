using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Hardware.Gpio;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

internal sealed class GpioSetup : ChipSetup
{
    public override INetworkDriver Create(NetworkSettings network, NetworkHardware hardware, SoapyDevice? sdr)
    {
        if (network.GpioBank is not null && sdr is null)
            throw new InputException("network.gpioBank: the source has no GPIO.");
        return new ShifterDriver(hardware, _ => new GpioSession(Port(), Chips(network), network.Switched, network.ActiveLow));

        IGpioPort Port() => network.GpioBank is { } bank ? new SdrGpioPort(sdr!, bank) : HostGpioPort.OfChip(network.GpioChip);
    }

    protected override int PhaseBits(NetworkSettings network) => network.Chips[0].Pins.Count;

    protected override IEnumerable<(string Key, string Problem)> ChipProblems(NetworkSettings network)
    {
        var users = network.Chips.SelectMany(chip => Lines(chip).Select(pin => (Pin: pin, Chip: chip))).ToLookup(use => use.Pin, use => use.Chip);
        return
        [
            .. When(network.AmplitudeControl, "amplitudeControl", "this driver sets no attenuators."),
            .. Where(network, chip => network.GpioBank is not null && Lines(chip).Any(pin => pin >= SdrGpioPort.Pins), "pins", $"an SDR's bank has the lines 0 to {SdrGpioPort.Pins - 1}."),
            .. Where(network, chip => Lines(chip).Distinct().Count() < Lines(chip).Count(), "pins", "a line is used twice."),
            .. Where(network, chip => Lines(chip).Any(pin => users[pin].Any(other => !ReferenceEquals(other, chip) && (chip.LatchPin is null || chip.LatchPin == pin))),
                "pins", "a line is shared with another chip. For that, each chip needs a latchPin of its own."),
            .. network.Switched ? SwitchProblems(network) : ShifterProblems(network),
        ];
    }

    private static IEnumerable<int> Lines(ChipSettings chip) => chip.LatchPin is { } latch ? chip.Pins.Append(latch) : chip.Pins;

    private static IEnumerable<(string, string)> SwitchProblems(NetworkSettings network) =>
    [
        .. Where(network, chip => network.Chips.Count(other => other.Channel == chip.Channel) > 1, "channel", "has another switch. Describe a tree of switches as one, with codes."),
        .. Where(network, chip => chip.Codes is { } codes && (codes.Count != chip.Antennas.Count || codes.Distinct().Count() < codes.Count), "codes", "needs a different word for each entry of antennas."),
        .. Where(network, chip => (chip.Codes?.DefaultIfEmpty().Max() ?? chip.Antennas.Count - 1) >= 1 << chip.Pins.Count, "pins", "are too few to select every input."),
    ];

    private static IEnumerable<(string, string)> ShifterProblems(NetworkSettings network) =>
    [
        .. Where(network, chip => chip.Antennas is not [not null], "antennas", "a shifter has one input. For switches, set network.switched."),
        .. Where(network, chip => chip.Pins.Count == 0 || chip.Pins.Count != network.Chips[0].Pins.Count, "pins", "every shifter needs the same number of lines, one for each bit."),
    ];
}
