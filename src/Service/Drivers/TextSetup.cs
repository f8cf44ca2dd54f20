using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Hardware.Text;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Drivers;

internal sealed class TextSetup : DriverSetup
{
    public override IEnumerable<(string Key, string Problem)> Problems(NetworkSettings network)
    {
        if (DeviceEndpoint.Parse(network.Endpoint) is null)
            yield return ("endpoint", "must be tcp://host:port, or a serial port such as /dev/ttyUSB0.");
        foreach (var (key, template) in new[] { ("setPhase", network.SetPhase), ("setGain", network.SetGain), ("setSwitch", network.SetSwitch) })
        {
            if (template is not null && CommandTemplate.Problem(template) is { } problem)
                yield return (key, problem);
        }
        if (network.Switched && !Uses(network.SetSwitch, "element", "index"))
            yield return ("setSwitch", "a switched network needs this command, with {element} or {index} in it.");
        if (!network.Switched && !Uses(network.SetPhase, "degrees", "state"))
            yield return ("setPhase", "must hold {degrees} or {state}.");
        if (!network.Switched && Uses(network.SetPhase, "state") && network is { PhaseBits: null, StateTable: null })
            yield return ("setPhase", "{state} needs network.phaseBits or network.stateTable.");
        if (network.AmplitudeControl && !Uses(network.SetGain ?? network.SetPhase, "gain", "attenuationDb"))
            yield return ("setGain", "amplitude control needs {gain} or {attenuationDb}, here or in setPhase.");
    }

    /// <summary>Refuses a number format that would set other phases than the estimator is told of.</summary>
    public override NetworkHardware Constrain(NetworkSettings network, NetworkHardware hardware) =>
        hardware.Switched || network.StateTable is not null || CommandTemplate.Carries(network.SetPhase, hardware.States ?? ShifterState.Uniform(12)) ? hardware
            : throw new InputException("network.setPhase: its number format rounds the phases too coarsely. Give {degrees} more decimals, or list the device's own steps in network.stateTable.");

    public override INetworkDriver Create(NetworkSettings network, NetworkHardware hardware, SoapyDevice? sdr)
    {
        var endpoint = DeviceEndpoint.Parse(network.Endpoint)!;
        var commit = string.IsNullOrWhiteSpace(network.Commit) ? null : network.Commit;
        var reply = string.IsNullOrWhiteSpace(network.Reply) ? null : network.Reply;
        var protocol = new TextProtocol(network.Switched ? network.SetSwitch! : network.SetPhase)
        {
            SetGain = network.Switched ? null : network.SetGain,
            Setup = network.Setup,
            Commit = commit,
            Reply = reply,
            RepliesToEveryLine = reply is not null && (network.RepliesToEveryLine || commit is null),
            FirstIndex = network.FirstIndex,
            LineEnd = network.LineEnd switch { LineEnd.Crlf => "\r\n", LineEnd.Cr => "\r", _ => "\n" },
        };
        return new ShifterDriver(hardware, cancellation => new TextSession(endpoint.Open(network, cancellation), protocol, hardware.Antennas));
    }

    private static bool Uses(string? template, params string[] fields) => template is not null && fields.Any(field => CommandTemplate.Uses(template, field));
}
