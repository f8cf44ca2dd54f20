namespace AdaptiveDoa.Hardware.Text;

/// <summary>The commands of an instrument or microcontroller that is driven by lines of text.</summary>
/// <param name="SetPath">Sets a shifter's phase, or a switch's antenna.</param>
internal sealed record TextProtocol(string SetPath)
{
    /// <summary>Sets an attenuator, where that takes a command of its own.</summary>
    public string? SetGain { get; init; }

    /// <summary>Sent once on each connection, before the first setting.</summary>
    public IReadOnlyList<string> Setup { get; init; } = [];

    public string? Commit { get; init; }

    public string? Reply { get; init; }

    /// <summary>Whether the device answers each line. Otherwise it answers only the commit.</summary>
    public bool RepliesToEveryLine { get; init; }

    public int FirstIndex { get; init; }

    public string LineEnd { get; init; } = "\n";
}
