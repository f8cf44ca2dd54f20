using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;

namespace AdaptiveDoa.Service.Commands;

/// <summary>A network and its alternatives, all judged on the same regions and sources.</summary>
internal sealed class Comparison
{
    private const int SparseSteps = 1500;

    private readonly List<Column> columns = [];

    public Comparison(Installation subject, FocusRegion[] regions, SnapshotSource[] sources, bool withBaselines, bool withSparse)
    {
        (Regions, Sources) = (regions, sources);
        var model = subject.Model;
        var survey = Survey.OfOneSource(model, regions);
        (BlindShare, SnrRatio) = (survey.BlindShare, NetworkAnalysis.SnrRatioToSparse(model, subject.Network));
        Add("This network", subject, survey);
        if (withBaselines && model.Hardware.Channels < model.Hardware.Antennas)
        {
            Add($"{model.Hardware.Antennas} uncompressed", Baselines.Uncompressed(model));
            Add($"{model.Hardware.Channels} antennas", Baselines.FewerAntennas(model));
            Add(model.Hardware.Switched ? "Random switches" : "Random phases", Baselines.TypicalRandom(survey), survey);
        }
        if (withSparse)
        {
            var steps = Math.Clamp(SparseSteps * 500 / survey.Grid.Count, 100, SparseSteps);
            var sparse = SparseArraySearch.Solve(model, Subject.Figures.WorstRootCrb, regions, steps, new(1, null, default));
            Sparse = Add($"{model.Hardware.Channels} sparse", sparse);
        }
    }

    public FocusRegion[] Regions { get; }

    public SnapshotSource[] Sources { get; }

    public IReadOnlyList<Column> Columns => columns;

    public Column Subject => columns[0];

    public Column? Sparse { get; }

    public double BlindShare { get; }

    public double SnrRatio { get; }

    private Column Add(string name, Installation installation, Survey? survey = null)
    {
        var appraiser = new Appraiser(survey ?? Survey.OfOneSource(installation.Model, Regions));
        columns.Add(new(name, installation, appraiser, appraiser.Figures(installation.Network.Phi),
            Sources.Length == 0 ? null : NetworkAnalysis.Figures(installation.Model, installation.Network, Sources)));
        return columns[^1];
    }

    internal sealed record Column(string Name, Installation Installation, Appraiser Appraiser, NetworkFigures Figures, SourceFigures? SourceFigures);
}
