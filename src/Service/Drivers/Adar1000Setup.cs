using System.Globalization;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Hardware.Adar1000;
using AdaptiveDoa.Hardware.Links;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

internal sealed class Adar1000Setup : ChipSetup
{
    private const int HighestRegister = 0x7FF;

    public override INetworkDriver Create(NetworkSettings network, NetworkHardware hardware, SoapyDevice? sdr)
    {
        var board = new Adar1000Board(Chips(network))
        {
            Gains = network.AmplitudeControl ? new([.. network.GainCurveDb!.Select(point => ((int)point[0], point[1]))]) : GainCurve.FullGainOnly,
            Registers = [.. network.Registers.Select(text => Register(text)!.Value)],
            ReadBack = network.ReadBack,
        };
        var server = Server(network);
        return new ShifterDriver(hardware,
            cancellation => server is null ? new Adar1000SpiSession(SpiBuses.OfHost(network.SpiClockHz), board) : new Adar1000IiodSession(new(server.Open(network, cancellation)), board),
            gain => board.Gains.Nearest(gain).Gain);
    }

    protected override int PhaseBits(NetworkSettings network) => VectorModulator.Bits;

    protected override IEnumerable<(string Key, string Problem)> ChipProblems(NetworkSettings network) =>
    [
        .. When(network.Switched, "switched", "an ADAR1000 shifts and sums its inputs."),
        .. Where(network, chip => chip.Antennas.Count > Adar1000Board.Inputs, "antennas", $"an ADAR1000 has {Adar1000Board.Inputs} inputs."),
        .. network.Endpoint is null ? SpiProblems(network, Adar1000SpiSession.Addresses) : IiodProblems(network),
        .. When(network.Registers.Any(text => Register(text) is null), "registers", "each entry must be a register and a byte, in hexadecimal, like 0x031=0xB0."),
        .. When(network.AmplitudeControl && !IsCurve(network.GainCurveDb), "gainCurveDb",
            $"amplitude control needs measured [code, dB] points, with rising codes that end at {GainCurve.HighestCode}, and no gain above the last."),
    ];

    private static IEnumerable<(string, string)> IiodProblems(NetworkSettings network) =>
    [
        .. When(Server(network)?.TcpPort is null, "endpoint", "must be iiod's address, tcp://host or tcp://host:port. Leave it out for SPI."),
        .. Where(network, chip => !IiodClient.IsName(chip.Device), "device", "must be the chip's name or label in iiod, such as BEAM0."),
        .. Where(network, chip => network.Chips.Count(other => other.Device == chip.Device) > 1, "device", "is that of another chip."),
    ];

    private static DeviceEndpoint? Server(NetworkSettings network) => DeviceEndpoint.Parse(network.Endpoint, IiodClient.DefaultPort);

    private static bool IsCurve(IReadOnlyList<IReadOnlyList<double>>? points) =>
        points is [.., [GainCurve.HighestCode, var top]] && points.All(point => point is [>= 0 and var code, var db] && double.IsInteger(code) && db <= top)
        && points.Zip(points.Skip(1)).All(pair => pair.First[0] < pair.Second[0]);

    private static (int, byte)? Register(string text) =>
        text.Split('=') is [var left, var right] && Hexadecimal(left) is <= HighestRegister and var register && Hexadecimal(right) is <= byte.MaxValue and var value ? (register, (byte)value) : null;

    private static int? Hexadecimal(string text) =>
        text.Trim() is ['0', 'x' or 'X', .. var digits] && ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value) ? value : null;
}
