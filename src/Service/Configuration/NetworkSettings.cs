using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Drivers;
using static AdaptiveDoa.Service.Configuration.DriverType;

namespace AdaptiveDoa.Service.Configuration;

internal enum LineEnd
{
    Lf,
    Crlf,
    Cr,
}

internal sealed record NetworkSettings : ICheckedSection
{
    [Description("What sets the network. When absent: simulated with the simulated source, and otherwise none, an ordinary array with a receiver on every antenna.")]
    public DriverType? Driver { get; init; }

    [Description("The number of receivers, M. When absent: the rows of connections, or else 5, or N if that is less.")]
    [Range(1, Limits.Channels)]
    public int? Channels { get; init; }

    [Description("The shifters' resolution. When absent: continuous, or all that the driver's chip has.")]
    [Range(1, 12)]
    public int? PhaseBits { get; init; }

    [Description("A table of the shifters' measured states, in place of phaseBits.")]
    [FilePath]
    public string? StateTable { get; init; }

    [Description("The share of the amplitude that the network passes.")]
    [Range(0.0, 1.0, MinimumIsExclusive = true)]
    public double Efficiency { get; init; } = 1;

    [Description("M rows of N: 1 where the antenna feeds the channel, else 0. Fully connected when absent.")]
    [Length(1, Limits.Channels), Range(0, 1)]
    public IReadOnlyList<IReadOnlyList<int>>? Connections { get; init; }

    [Description("Whether each path also has an attenuator.")]
    public bool AmplitudeControl { get; init; }

    [Description("Whether each channel picks one antenna with a switch, in place of shifting and summing them.")]
    public bool Switched { get; init; }

    [Description("Whether a larger phase setting delays the signal. Calibration finds this out by itself.")]
    public bool PhaseReversed { get; init; }

    [Description("A network file to hold when adaptation.mode is static, in place of one designed at the start.")]
    [FilePath]
    public string? File { get; init; }

    [Description("Samples captured this soon after a confirmed change are not used. When absent: a default for the driver, 0 when emulated.")]
    [Range(0.0, 10.0)]
    public double? GuardSeconds { get; init; }

    [Description("The device: tcp://host:port, or a serial port such as /dev/ttyUSB0. For adar1000 it is iiod's address, and SPI is used when it is absent.")]
    [UsedWith(Text, Adar1000)]
    public string? Endpoint { get; init; }

    [Description("How long to wait for a connection or a reply.")]
    [UsedWith(Text, Adar1000), Range(0.001, 60.0)]
    public double TimeoutSeconds { get; init; } = 2;

    [Description("A serial port's speed.")]
    [UsedWith(Text), Range(50, 20_000_000)]
    public int BaudRate { get; init; } = 115_200;

    [Description("The command that sets one shifter.")]
    [UsedWith(Text), Length(1, 1000)]
    public string SetPhase { get; init; } = "PHAS {channel},{element},{degrees}";

    [Description("The command that sets one attenuator, unless setPhase does that too.")]
    [UsedWith(Text), Length(1, 1000)]
    public string? SetGain { get; init; }

    [Description("The command that turns a channel's switch to an antenna.")]
    [UsedWith(Text), Length(1, 1000)]
    public string? SetSwitch { get; init; }

    [Description("Commands sent first on every connection.")]
    [UsedWith(Text), Length(0, 100)]
    public IReadOnlyList<string> Setup { get; init; } = [];

    [Description("The command that ends an update.")]
    [UsedWith(Text), Length(0, 1000)]
    public string? Commit { get; init; }

    [Description("The line with which the device confirms the commit, or every line when there is no commit. When absent, nothing is awaited.")]
    [UsedWith(Text), Length(0, 1000)]
    public string? Reply { get; init; }

    [Description("Whether the device answers every line, although there is a commit.")]
    [UsedWith(Text)]
    public bool RepliesToEveryLine { get; init; }

    [Description("The number that commands give to the first channel and the first antenna.")]
    [UsedWith(Text), Range(0, 1_000_000)]
    public int FirstIndex { get; init; }

    [Description("What ends each command.")]
    [UsedWith(Text)]
    public LineEnd LineEnd { get; init; }

    [Description("The beamformers, shifters or switches. Their wiring gives the connections.")]
    [UsedWith(Adar1000, Pe44820, Gpio), Length(0, Limits.Chips)]
    public IReadOnlyList<ChipSettings> Chips { get; init; } = [];

    [Description("The SPI clock.")]
    [UsedWith(Adar1000, Pe44820), Range(1000, 100_000_000)]
    public int SpiClockHz { get; init; } = 3_600_000;

    [Description("Whether each chip is read over SPI after an update, to see that it is there and has kept its set-up.")]
    [UsedWith(Adar1000)]
    public bool ReadBack { get; init; } = true;

    [Description("Written to every chip after the usual set-up, for a board's own biases and switches. Each is like 0x031=0xB0.")]
    [UsedWith(Adar1000), Length(0, 100)]
    public IReadOnlyList<string> Registers { get; init; } = [];

    [Description("Measured [code, dB] points of the amplifier, up to code 127. Amplitude control needs them.")]
    [UsedWith(Adar1000), Length(2, 128), Range(-200.0, 200.0)]
    public IReadOnlyList<IReadOnlyList<double>>? GainCurveDb { get; init; }

    [Description("Whether the OPT bit copies the 90° bit, or stays 0. A stateTable gives whole 9-bit words instead.")]
    [UsedWith(Pe44820)]
    public bool OptFollows90 { get; init; } = true;

    [Description("The host's GPIO chip: 0 is /dev/gpiochip0.")]
    [UsedWith(Gpio), Range(0, 255)]
    public int GpioChip { get; init; }

    [Description("A GPIO bank of the soapy source's SDR, used in place of the host's lines.")]
    [UsedWith(Gpio), Length(1, 100)]
    public string? GpioBank { get; init; }

    [Description("Whether a 1 in a control word is a low level.")]
    [UsedWith(Gpio)]
    public bool ActiveLow { get; init; }

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        if (Switched && AmplitudeControl && Driver != None)
            yield return ("amplitudeControl", "a switched network has no attenuators.");
        foreach (var problem in DriverFactory.SetupOf(Driver)?.Problems(this) ?? [])
            yield return problem;
    }
}
