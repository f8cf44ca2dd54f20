using System.Globalization;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Hardware.Links;
using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Drivers;

/// <summary>A network built of the chips in network.chips, whose wiring gives its connections and whose control words label its states.</summary>
internal abstract class ChipSetup : DriverSetup
{
    public override IEnumerable<(string Key, string Problem)> Problems(NetworkSettings network)
    {
        if (network.Chips.Count == 0)
            return [("chips", "is missing. This driver needs the list of its chips and their wiring.")];
        var paths = network.Chips.SelectMany((chip, i) => chip.Antennas.OfType<int>().Select(antenna => (Chip: i, Path: (chip.Channel, Antenna: antenna))));
        return paths.GroupBy(wire => wire.Path).Where(same => same.Count() > 1)
            .Select(same => ($"chips[{same.Last().Chip}].antennas", $"antenna {same.Key.Antenna} reaches channel {same.Key.Channel} twice."))
            .Concat(ChipProblems(network));
    }

    public override int? Channels(NetworkSettings network) => network.Chips.Max(chip => chip.Channel) + 1;

    public override NetworkHardware Constrain(NetworkSettings network, NetworkHardware hardware)
    {
        var wiring = new bool[hardware.Channels, hardware.Antennas];
        foreach (var (i, chip) in network.Chips.Index())
        {
            if (chip.Channel >= hardware.Channels || chip.Antennas.Max() >= hardware.Antennas)
                throw new InputException($"network.chips[{i}]: channels are numbered 0 to {hardware.Channels - 1}, and antennas 0 to {hardware.Antennas - 1}.");
            foreach (var antenna in chip.Antennas.OfType<int>())
                wiring[chip.Channel, antenna] = true;
        }
        if (hardware.Connections?.Cast<bool>().SequenceEqual(wiring.Cast<bool>()) == false)
            throw new InputException("network.connections: differs from the wiring in network.chips, which makes it unnecessary.");
        return hardware with { Connections = wiring, States = hardware.Switched ? null : States(network, hardware.States) };
    }

    protected abstract IEnumerable<(string Key, string Problem)> ChipProblems(NetworkSettings network);

    /// <summary>The bits of phase that the chips have.</summary>
    protected abstract int PhaseBits(NetworkSettings network);

    protected virtual int WordBits(NetworkSettings network) => PhaseBits(network);

    /// <summary>The control word of one of the chip's evenly spaced phases.</summary>
    protected virtual int Word(NetworkSettings network, int step) => step;

    protected static Chip[] Chips(NetworkSettings network) => [.. network.Chips.Select(chip =>
        new Chip(chip.Channel, chip.Antennas) { Device = chip.Device ?? "", Address = chip.Address, Pins = chip.Pins, LatchPin = chip.LatchPin, Codes = chip.Codes })];

    /// <summary>The key under each chip that breaks a rule.</summary>
    protected static IEnumerable<(string, string)> Where(NetworkSettings network, Func<ChipSettings, bool> isWrong, string key, string problem) =>
        network.Chips.Index().Where(chip => isWrong(chip.Item)).Select(chip => ($"chips[{chip.Index}].{key}", problem));

    protected static IEnumerable<(string, string)> When(bool isWrong, string key, string problem) => isWrong ? [(key, problem)] : [];

    protected static IEnumerable<(string, string)> SpiProblems(NetworkSettings network, int addresses) =>
    [
        .. Where(network, chip => SpiBuses.Parse(chip.Device) is null, "device", "must be an SPI device such as /dev/spidev0.0."),
        .. Where(network, chip => chip.Address >= addresses, "address", $"must be below {addresses}."),
        .. Where(network, chip => network.Chips.Count(other => (other.Device, other.Address) == (chip.Device, chip.Address)) > 1, "address", "is that of another chip on the same device."),
    ];

    private IReadOnlyList<ShifterState> States(NetworkSettings network, IReadOnlyList<ShifterState>? configured)
    {
        if (network.StateTable is not null)
        {
            var words = 1 << WordBits(network);
            return configured!.FirstOrDefault(state => !int.TryParse(state.Label, NumberStyles.None, CultureInfo.InvariantCulture, out var word) || word >= words) is { } wrong
                ? throw new InputException($"network.stateTable: with this driver a state is a control word from 0 to {words - 1}, not {TolerantJson.Quote(wrong.Label)}.")
                : configured!;
        }
        var (available, used) = (PhaseBits(network), network.PhaseBits ?? PhaseBits(network));
        return used <= available ? [.. ShifterState.Uniform(used).Select((state, k) => state with { Label = $"{Word(network, k << (available - used))}" })]
            : throw new InputException($"network.phaseBits: these shifters have only {available}.");
    }
}
