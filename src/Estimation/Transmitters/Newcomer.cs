using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Transmitters;

/// <summary>
/// A signal behind a network whose direction is not yet sure. One Φ may have several lobes that fit it, but only the
/// true one fits under every Φ. The dwells' powers are not compared, because each has its own outline.
/// </summary>
internal sealed class Newcomer(FrequencyRange channel, Responses responses)
{
    // The loss that noise and the array's errors leave at the true direction, for each spare channel, at most.
    private const double UsualLoss = 3;

    private const int MostSightings = 32;

    // In beamwidths: peaks that are closer are one lobe.
    private const double SameLobe = 0.25;

    // With one channel to spare, about every fifth direction fits a dwell. So many matrices must then agree, and more
    // when they were seen in separate pulses, each of which may be another transmitter's.
    private const int MatricesInOneBurst = 4;
    private const int MatricesInPulses = 8;

    // A longer burst has had its chance, and its sightings would only mislead about the next.
    private const double PulseSeconds = 0.1;

    private readonly List<(CombiningMatrix Matrix, double Seconds, double[] Losses)> sightings = [];

    private int sources;
    private double burstStart;
    private double burstEnd = double.NegativeInfinity;

    // The likeliest direction when the dwells first left no choice, and the matrix of that time.
    private (Direction Direction, CombiningMatrix Matrix)? answer;

    public FrequencyRange Channel => channel;

    /// <summary>Whether its dwells are enough to trust the directions that they leave.</summary>
    public bool IsTested { get; private set; }

    public double SeenSeconds { get; private set; }

    /// <summary>The directions that all of its dwells allow, the likeliest first.</summary>
    public List<Direction> Observe(SignalSpace space, double beamwidth)
    {
        var look = space.Look;
        var followsLongBurst = StartsAfterLongBurst(look.Dwell);
        if (space.Sources != sources || (followsLongBurst && space.HasOneSpare))
            sightings.Clear();
        sources = space.Sources;
        SeenSeconds = look.Seconds;
        var matrix = look.Dwell.Setting.Matrix;
        sightings.RemoveAll(sighting => ReferenceEquals(sighting.Matrix, matrix));
        sightings.Add((matrix, look.Seconds, Array.ConvertAll(responses.Steering, space.Loss)));

        // Sightings that no direction fits are of different transmitters, and the newest is the one on the air.
        var usual = UsualLoss * (look.Channels - sources);
        var scores = Scores();
        while (sightings.Count > MostSightings || (sightings.Count > 1 && -scores.Max() > usual * sightings.Count))
        {
            sightings.RemoveAt(0);
            scores = Scores();
        }
        var loss = -scores.Max();
        var least = -loss - SignalSpace.RuledOut * Math.Max(1, loss / (usual * sightings.Count));
        List<Direction> lobes = [];
        foreach (var point in responses.Grid.Peaks(scores).TakeWhile(point => scores[point] > least))
        {
            var direction = responses.Grid.Directions[point];
            if (!lobes.Exists(IsAt(direction)))
                lobes.Add(direction);
        }
        if (lobes.Count == 0 || lobes.Count > sources)
            answer = null;
        else if (answer is not { } earlier || !lobes.Exists(IsAt(earlier.Direction)))
            answer = (lobes[0], matrix);
        var isConfirmed = answer is { } first && !ReferenceEquals(first.Matrix, matrix);
        var needed = sightings[0].Seconds >= burstStart ? MatricesInOneBurst : MatricesInPulses;

        // A single dwell that fits no direction well may have been spoilt, and its best direction means nothing.
        IsTested = space.HasOneSpare ? isConfirmed && sightings.Count >= needed : sightings.Count > 1 || loss < usual;
        return lobes;

        Predicate<Direction> IsAt(Direction direction) => lobe => lobe.AngleTo(direction) < SameLobe * beamwidth;
    }

    /// <summary>Follows the signal's bursts.</summary>
    private bool StartsAfterLongBurst(Dwell dwell)
    {
        var start = dwell.Seconds - dwell.DurationSeconds / 2;
        var isNew = start - burstEnd > Transmitter.GapSeconds;
        var wasLong = burstEnd - burstStart > PulseSeconds;
        burstStart = isNew ? start : burstStart;
        burstEnd = start + dwell.DurationSeconds;
        return isNew && wasLong;
    }

    private double[] Scores()
    {
        var scores = new double[responses.Grid.Count];
        foreach (var (_, _, losses) in sightings)
        {
            for (var point = 0; point < scores.Length; point++)
                scores[point] -= losses[point];
        }
        return scores;
    }
}
