using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record OutputsSettings
{
    [Description("Log files, rotated by size.")]
    public LogSettings Log { get; init; } = new();

    [Description("Tracks and status to an MQTT broker.")]
    public MqttSettings Mqtt { get; init; } = new();

    [Description("Cursor-on-Target bearing lines, for TAK.")]
    public CotSettings Cot { get; init; } = new();
}
