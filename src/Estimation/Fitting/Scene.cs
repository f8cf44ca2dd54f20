using System.Runtime.CompilerServices;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// The parameters of C = B Rₛ Bᴴ + noise · I. A source has one component, a column of B, for each polarisation.
/// Rₛ is free between the components of one source and of linked sources, and 0 elsewhere, so that one model
/// covers polarisation and echoes.
/// </summary>
internal sealed class Scene
{
    public const double EchoCoherence = 0.7;

    private readonly ulong[] links;

    public Scene(int polarizations, SourcePrior[] priors, double noise)
        : this(
            polarizations,
            priors,
            Array.ConvertAll(priors, prior => prior.Mean),
            new(priors.Length * polarizations, priors.Length * polarizations),
            new ulong[priors.Length],
            noise
        )
    {
        for (var i = 0; i < Components; i++)
            Signal[i, i] = priors[SourceOf(i)].Power / polarizations;
    }

    private Scene(
        int polarizations,
        SourcePrior[] priors,
        Direction[] directions,
        ComplexMatrix signal,
        ulong[] links,
        double noise
    )
    {
        Polarizations = polarizations;
        Priors = priors;
        Directions = directions;
        Signal = signal;
        this.links = links;
        Noise = noise;
    }

    public int Polarizations { get; }

    public SourcePrior[] Priors { get; }

    public Direction[] Directions { get; }

    /// <summary>Rₛ.</summary>
    public ComplexMatrix Signal { get; }

    public double Noise { get; set; }

    /// <summary>
    /// The level known from earlier dwells, and its weight in snapshots. Needed only when the sources fill every
    /// channel.
    /// </summary>
    public (double Level, double Weight) NoisePrior { get; init; }

    public int Count => Priors.Length;

    public int Components => Signal.Rows;

    /// <summary>The sources that no track has foretold.</summary>
    public int[] Untracked =>
        Array.TrueForAll(Priors, prior => prior.TrackKey is not null)
            ? []
            : [.. Enumerable.Range(0, Count).Where(k => Priors[k].TrackKey is null)];

    /// <summary>Whether a channel would be left over beside so many sources and one more.</summary>
    public static bool HasRoom(int channels, int sources, int polarizations) =>
        (sources + 1) * polarizations < channels;

    public bool AreLinked(int source, int other) => (links[source] >> other & 1) != 0;

    public bool HasLink(int source) => links[source] != 0;

    public bool MayCorrelate(int component, int other) =>
        SourceOf(component) == SourceOf(other) || AreLinked(SourceOf(component), SourceOf(other));

    public int SourceOf(int component) => component >> (Polarizations - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Power(int source) =>
        Polarizations == 1
            ? Signal[source, source].Real
            : Signal[2 * source, 2 * source].Real + Signal[2 * source + 1, 2 * source + 1].Real;

    /// <summary>The power of all other sources.</summary>
    public double PowerBeside(int source) => Math.Max(0, Signal.Trace() - Power(source));

    /// <summary>A source's power over the noise at one antenna.</summary>
    public double Snr(int source, NoiseModel noise) => Power(source) / (Noise * noise.ReferencePower);

    /// <summary>Whether a power is so far below the scene's, and so near the noise, that it could be clutter.</summary>
    public bool IsFaint(double power, NoiseModel noise) =>
        power < Allowance.Least.ErrorPower * Signal.Trace() && power < 2 * Noise * noise.ReferencePower;

    public bool HasNeighbour(int source, double within) =>
        Directions.Count(other => other.AngleTo(Directions[source]) < within) > 1;

    /// <summary>The magnitude of the correlation of two sources' signals, from 0 to 1.</summary>
    public double Coherence(int source, int other)
    {
        var shared = 0.0;
        for (var i = 0; i < Polarizations * Polarizations; i++)
            shared += Signal[source * Polarizations + i / Polarizations, other * Polarizations + i % Polarizations]
                .Power();
        return shared > 0 ? Math.Min(1, Math.Sqrt(shared / (Power(source) * Power(other)))) : 0;
    }

    /// <summary>Whether the two sources carry mostly the same signal.</summary>
    public bool IsEcho(int source, int other) => AreLinked(source, other) && Coherence(source, other) > EchoCoherence;

    /// <summary>The polarised part of the source's wave: the larger eigenvector of its 2 × 2 block of Rₛ.</summary>
    public Polarization Polarization(int source)
    {
        if (Polarizations == 1)
            return default;
        var cross = Signal[2 * source + 1, 2 * source];
        return new(
            Math.Atan2(
                2 * cross.Magnitude,
                Signal[2 * source, 2 * source].Real - Signal[2 * source + 1, 2 * source + 1].Real
            ) / 2,
            cross.Phase
        );
    }

    public PointSource Source(int source) =>
        new(Directions[source], Power(source)) { Polarization = Polarization(source) };

    public Scene Clone() =>
        new(Polarizations, Priors, [.. Directions], Signal.Clone(), links, Noise) { NoisePrior = NoisePrior };

    /// <summary>
    /// The same scene, in which every source must prove its worth. While two cross, no look can tell their signals
    /// apart, so those are spared.
    /// </summary>
    public Scene OnTrial(IManifold manifold)
    {
        var crossing = manifold.Beamwidth() / 2;
        var priors = Priors.Select(
            (prior, k) => prior with { IsOnTrial = prior.IsOnTrial || HasLink(k) || !HasNeighbour(k, crossing) }
        );
        return new(Polarizations, [.. priors], Directions, Signal, links, Noise) { NoisePrior = NoisePrior };
    }

    public Scene Moving(int source, Direction to)
    {
        var moved = Clone();
        moved.Directions[source] = to;
        return moved;
    }

    public Scene With(SourcePrior source)
    {
        var size = Components + Polarizations;
        var signal = ComplexMatrix.Create(size, size, (i, j) => Math.Max(i, j) < Components ? Signal[i, j]
            : i == j ? source.Power / Polarizations
            : 0);
        return new(Polarizations, [.. Priors, source], [.. Directions, source.Mean], signal, [.. links, 0], Noise)
        {
            NoisePrior = NoisePrior,
        };
    }

    public Scene Without(int source) => Only([.. Enumerable.Range(0, Count).Where(k => k != source)]);

    /// <summary>The same scene with an independent source in the place of this one.</summary>
    public Scene Replacing(int source, SourcePrior other) =>
        With(other).Only([.. Enumerable.Range(0, Count).Select(k => k == source ? Count : k)]);

    /// <summary>These sources alone, in this order.</summary>
    public Scene Only(int[] sources)
    {
        var size = sources.Length * Polarizations;
        var signal = ComplexMatrix.Create(size, size, (i, j) => Signal[Component(i), Component(j)]);
        ulong[] kept =
        [
            .. sources.Select(k =>
                sources
                    .Select((other, index) => AreLinked(k, other) ? 1UL << index : 0)
                    .Aggregate((all, bit) => all | bit)
            ),
        ];
        return new(
            Polarizations,
            [.. sources.Select(k => Priors[k])],
            [.. sources.Select(k => Directions[k])],
            signal,
            kept,
            Noise
        )
        {
            NoisePrior = NoisePrior,
        };

        int Component(int index) => sources[index / Polarizations] * Polarizations + index % Polarizations;
    }

    /// <summary>The same scene with the correlation of these two sources set free.</summary>
    public Scene Linking(int source, int other)
    {
        ulong[] linked = [.. links];
        linked[source] |= 1UL << other;
        linked[other] |= 1UL << source;
        return new(Polarizations, Priors, [.. Directions], Signal.Clone(), linked, Noise) { NoisePrior = NoisePrior };
    }

    public Scene Unlinked() =>
        new(
            Polarizations,
            Priors,
            [.. Directions],
            ComplexMatrix.Create(Components, Components, (i, j) => i == j ? Signal[i, i] : 0),
            new ulong[Count],
            Noise
        )
        {
            NoisePrior = NoisePrior,
        };

    /// <summary>Sets a source's signal to nothing, and leaves it in place.</summary>
    public void Silence(int source)
    {
        for (var i = source * Polarizations; i < (source + 1) * Polarizations; i++)
        {
            for (var j = 0; j < Components; j++)
                Signal[i, j] = Signal[j, i] = 0;
        }
    }
}
