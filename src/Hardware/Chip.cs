namespace AdaptiveDoa.Hardware;

/// <summary>One beamformer, shifter or switch, and how it is wired.</summary>
/// <param name="Channel">The receiver channel that its output feeds.</param>
/// <param name="Antennas">The antenna on each of its inputs; null where there is none.</param>
internal sealed record Chip(int Channel, IReadOnlyList<int?> Antennas)
{
    /// <summary>Its SPI device file, or its name in iiod.</summary>
    public string Device { get; init; } = "";

    /// <summary>What its address pins are tied to.</summary>
    public int Address { get; init; }

    /// <summary>The GPIO lines of its control word, least significant first.</summary>
    public IReadOnlyList<int> Pins { get; init; } = [];

    /// <summary>The GPIO line whose high pulse makes it take the control word.</summary>
    public int? LatchPin { get; init; }

    /// <summary>A switch's control word for each input; null when that is the input's number.</summary>
    public IReadOnlyList<int>? Codes { get; init; }

    public static (Chip Chip, int Input) Carrying(IReadOnlyList<Chip> chips, PathSetting path)
    {
        var chip = chips.First(chip => chip.Channel == path.Channel && chip.Antennas.Contains(path.Antenna));
        return (chip, chip.Antennas.TakeWhile(antenna => antenna != path.Antenna).Count());
    }
}
