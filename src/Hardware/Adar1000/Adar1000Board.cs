namespace AdaptiveDoa.Hardware.Adar1000;

/// <summary>The ADAR1000 chips of a network, and what their boards need.</summary>
internal sealed record Adar1000Board(IReadOnlyList<Chip> Chips)
{
    public const int Inputs = 4;

    public GainCurve Gains { get; init; } = GainCurve.FullGainOnly;

    /// <summary>Written to every chip after the usual set-up, for a board's own biases and switches.</summary>
    public IReadOnlyList<(int Register, byte Value)> Registers { get; init; } = [];

    /// <summary>Whether the chips' serial outputs are wired, so that their presence can be checked over SPI.</summary>
    public bool ReadBack { get; init; } = true;
}
