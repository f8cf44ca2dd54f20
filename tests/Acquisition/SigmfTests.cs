using System.Formats.Tar;
using System.Text;
using AdaptiveDoa.Acquisition.Files;
using AdaptiveDoa.Formats.Sigmf;
using static AdaptiveDoa.Acquisition.Tests.SigmfFiles;

namespace AdaptiveDoa.Acquisition.Tests;

public sealed class SigmfTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Complex[][] x = Noise(3, 301);

    public static TheoryData<string> Datatypes => ["ci8", "cu8", .. "cf32 cf64 ci16 cu16 ci32 cu32".Split(' ').SelectMany(type => new[] { type + "_le", type + "_be" })];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Datatypes))]
    public void Every_datatype_reads_back_to_half_a_step_and_integers_show_their_clipping(string datatype)
    {
        var read = Samples(Play(Write(folder, "a", x, datatype: datatype)));
        var step = datatype[1] == 'f' ? 0 : Math.Max(1e-7, Math.Pow(2, 1 - int.Parse(datatype.Split('_')[0][2..])));
        Assert.InRange(x.Zip(read).Max(pair => pair.First.Zip(pair.Second, (a, b) => (a - b).Magnitude).Max()), 0, step * 0.71);
        (x[0][120], x[2][250]) = (1.5, -1.5);
        var dwells = Dwells(Play(Write(folder, "b", x, datatype: datatype)), Fixed(3, 100));
        Assert.Equal([false, step > 0, step > 0], dwells.Select(dwell => dwell.Clipped));
    }

    [Fact]
    public void Repeats_form_one_unbroken_stream()
    {
        var dwells = Dwells(Play(Write(folder, "a", x), repeat: 3), Fixed(3, 200));
        AssertSame(Dwells(new MemorySource(Make(3, 903, (i, n) => x[i][n % 301])), Fixed(3, 200)), dwells);
        Assert.Equal(DateTimeOffset.UnixEpoch.AddSeconds(0.7), dwells[^1].Time);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(13)]
    [InlineData(50)]
    public void Reading_ahead_gives_the_dwells_of_a_single_pass(int decimation)
    {
        var path = Write(folder, "a", Noise(16, 10_007));
        var options = Fixed(16, 20) with { RemoveDc = true, DurationSeconds = 290.5, Bands = decimation == 0 ? [] : [new(0, Rate / decimation), new(170, Rate / 2 / decimation)] };
        var timeline = new NetworkTimeline(0);
        timeline.Confirm(options.FixedSetting!, 0);
        using var source = Play(path, 30);
        using var inTurn = Reader(source, options with { FixedSetting = null }, timeline: timeline);
        var (expected, health) = (inTurn.Rest(), new AcquisitionHealth());
        var actual = Dwells(Play(path, 30), options, health);
        Assert.Equal(expected.Count, actual.Count);
        AssertSame([.. Some(expected)], [.. Some(actual)]);
        Assert.InRange(health.SamplesRead, 290_500, 292_000);

        static IEnumerable<Dwell> Some(List<Dwell> dwells) => dwells.OrderBy(dwell => dwell.Band).Where((_, i) => i % (1 + dwells.Count / 200) == 0);
    }

    [Fact]
    public void New_options_end_the_reading_ahead_without_a_gap()
    {
        var health = new AcquisitionHealth();
        using var source = Play(Write(folder, "a", Noise(16, 1000)), 40);
        using var reader = Reader(source, Fixed(16, 10), health);
        reader.Read(default);
        reader.Reconfigure(Fixed(16, 5));
        Assert.Equal(5, reader.Rest()[^1].Snapshots);
        Assert.Equal((40_000, 0), (health.SamplesUsed, health.SamplesLost));
    }

    [Fact]
    public void A_dwell_of_many_blocks_allocates_only_itself()
    {
        var timeline = new NetworkTimeline(0);
        timeline.Confirm(Plain(3), 0);
        using var source = Play(Write(folder, "a", x, datatype: "ci16_be"), repeat: 2000);
        using var reader = Reader(source, new AcquisitionOptions(1000 * 301), timeline: timeline);
        reader.Read(default);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.NotNull(reader.Read(default));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
    }

    [Fact]
    public void Captures_give_gaps_retunes_and_dates()
    {
        const string Captures = """
            {"core:sample_start": 0, "core:frequency": 1e8, "core:global_index": 7000, "core:datetime": "2026-03-01T10:00:00.123456789Z"},
            {"core:sample_start": 30, "core:frequency": 1e8},
            {"core:sample_start": 70, "core:frequency": 1e8, "core:global_index": 8000},
            {"core:sample_start": 140, "core:frequency": 2e8},
            {"core:sample_start": 210, "core:frequency": 2e8, "core:datetime": "2026-03-01T10:01:00.1234568Z"},
            {"core:sample_start": 9999}
            """;
        var dwells = Dwells(Play(Write(folder, "a", x, Meta(3, captures: Captures))), Fixed(3, 60));
        Assert.Equal([(0.03, 1e8), (1.03, 1e8), (1.1, 2e8), (60.03, 2e8)], dwells.Select(dwell => (dwell.Seconds, dwell.FrequencyHz!.Value)));
        Assert.All(dwells, dwell => Assert.Equal(36_000.123457 + dwell.Seconds, dwell.Time.TimeOfDay.TotalSeconds, 1e-6));
        AssertNear(Covariance(x, 140, 60), dwells[2].Covariance);
    }

    [Fact]
    public void A_dataset_with_headers_and_a_trailer_gives_only_its_samples()
    {
        var bytes = Encode(x);
        File.WriteAllBytes(folder.PathOf("other.bin"), [.. new byte[5], .. bytes[..2400], .. new byte[9], .. bytes[2400..], .. new byte[50]]);
        var meta = Meta(3, global: """ "core:dataset": "other.bin", "core:trailing_bytes": 50,""", captures: """
            {"core:sample_start": 0, "core:header_bytes": 5}, {"core:sample_start": 100, "core:header_bytes": 9}
            """);
        Assert.Equal(x, Samples(Play(folder.Write("a.sigmf-meta", meta))));
    }

    [Fact]
    public void A_file_that_ends_within_a_sample_plays_with_a_warning_and_one_that_shrinks_fails()
    {
        var path = Write(folder, "a", x);
        File.WriteAllBytes(folder.PathOf("a.sigmf-data"), Encode(x)[..^5]);
        using var source = Play(path);
        Assert.Contains("middle of a sample", Assert.Single(source.Open(default).Warnings));
        Assert.Equal(x.Select(channel => channel[..300]), Samples(Play(path)));
        File.WriteAllBytes(folder.PathOf("a.sigmf-data"), [1]);
        Assert.Contains("became shorter", Assert.Throws<IOException>(() => source.Read(new SampleBlock(), default)).Message);
    }

    [Theory]
    [InlineData("a.sigmf-meta")]
    [InlineData("a.sigmf-data")]
    [InlineData("a")]
    public void Either_file_or_their_stem_names_a_recording(string name)
    {
        Write(folder, "a", x);
        Assert.Equal(x, Samples(Play(folder.PathOf(name))));
    }

    [Fact]
    public void Metadata_reads_the_same_however_it_was_saved()
    {
        var (path, meta) = (Write(folder, "a", x), Meta(3));
        string[] texts = [meta.ReplaceLineEndings("\r\n"), meta.ToUpperInvariant(), meta.Replace(": 1000", ": \"1000\"").Replace(": 3", ": 3.0"), "// mine\n" + meta.Replace("[]", "[],")];
        foreach (var text in texts)
        {
            foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
            {
                File.WriteAllText(path, text, encoding);
                AssertSame(Dwells(new MemorySource(x), Fixed(3, 100)), Dwells(Play(path), Fixed(3, 100)));
            }
        }
    }

    [Theory]
    [InlineData("cf32_le", "rf32_le", "real samples")]
    [InlineData("cf32_le", "cf32", "byte order")]
    [InlineData("cf32_le", "cf32_le_x", "not a SigMF datatype")]
    [InlineData(": 3,", ": 1e9,", "core:num_channels")]
    [InlineData(": 1000", ": 0", "core:sample_rate")]
    [InlineData(": 1000", ": \"1,5\"", "core:sample_rate")]
    [InlineData("core:sample_rate", "x:rate", "source.sampleRateHz")]
    [InlineData("\"core:version\"", "\"core:dataset\": \"../a.sigmf-data\", \"x\"", "same folder")]
    [InlineData("\"core:version\"", "\"core:dataset\": \"..\\\\a\", \"x\"", "same folder")]
    [InlineData("\"core:version\"", "\"core:metadata_only\": true, \"x\"", "no samples")]
    [InlineData("\"core:version\"", "\"core:extensions\": [{\"name\": \"odd\", \"optional\": false}], \"x\"", "'odd'")]
    [InlineData("\"core:version\"", "\"core:extensions\": [{\"name\": \"adoa\", \"version\": \"2.0.0\"}], \"x\"", "reads version 1")]
    [InlineData("1e8}", "1e8, \"core:datetime\": \"01/02/2026\"}", "core:datetime")]
    [InlineData("0, \"core:frequency\": 1e8}", "9}, {\"core:sample_start\": 3}", "sorted")]
    [InlineData("0, \"core:frequency\"", "400, \"core:frequency\"", "no whole sample")]
    public void Bad_metadata_is_refused_with_its_file_and_cause(string good, string bad, string cause)
    {
        var path = Write(folder, "a", x, Meta(3).Replace(good, bad));
        var message = Assert.Throws<InputException>(() => SigmfReader.Read(path)).Message;
        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void A_collection_orders_its_channels_corrects_their_phases_and_gives_the_geometry()
    {
        var path = WriteCollection();
        var recording = SigmfReader.Read(path);
        Assert.Equal([new(0, 0.1, 0), new(0, 0, 0), new(0, -0.1, 0.5)], recording.PositionsMeters!);
        AssertNear(Covariance(x, 0, 300), Dwells(Play(path), Fixed(3, 300)).Single().Covariance);
        Assert.Contains("shorter", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    public void An_archive_is_read_in_place(TarEntryFormat format)
    {
        WriteCollection();
        var names = Directory.GetFiles(folder.Root).Select(Path.GetFileName).ToList();
        var whole = Archive("all.sigmf", format, names.Select(name => (name!.EndsWith("collection", StringComparison.Ordinal) ? name : "../deep/" + name, name)));
        AssertNear(Covariance(x, 0, 300), Dwells(Play(whole), Fixed(3, 300)).Single().Covariance);
        var one = Archive("one.sigmf", format, [("r/._r.sigmf-meta", "all.sigmf"), ("r/r.sigmf-meta", "front.sigmf-meta"), ("r/r.sigmf-data", "front.sigmf-data")]);
        Assert.Equal(x[..2], Samples(Play(one)));
        Assert.Equal(names.Count + 2, Directory.GetFileSystemEntries(folder.Root).Length);
    }

    [Fact]
    public void Neither_a_collection_nor_a_link_in_an_archive_reaches_outside()
    {
        Write(folder, "secret", x);
        Directory.CreateDirectory(folder.PathOf("inner"));
        var collection = folder.Write("inner/c.sigmf-collection", """{"collection": {"core:streams": [["../secret", ""]]}}""");
        Assert.Contains("same folder", Assert.Throws<InputException>(() => SigmfReader.Read(collection)).Message);
        using (var tar = new TarWriter(File.Create(folder.PathOf("link.sigmf"))))
        {
            tar.WriteEntry(folder.PathOf("secret.sigmf-meta"), "secret.sigmf-meta");
            tar.WriteEntry(new PaxTarEntry(TarEntryType.SymbolicLink, "secret.sigmf-data") { LinkName = folder.PathOf("secret.sigmf-data") });
        }
        Assert.Contains("no such file", Assert.Throws<InputException>(() => SigmfReader.Read(folder.PathOf("link.sigmf"))).Message);
    }

    [Fact]
    public void Raw_files_play_interleaved_or_one_for_each_channel()
    {
        var format = SampleFormat.Parse("cf32_le", "test");
        File.WriteAllBytes(folder.PathOf("all"), Encode(x));
        for (var i = 0; i < 3; i++)
            File.WriteAllBytes(folder.PathOf($"ch{i}"), Encode([x[i]]));
        Assert.Equal(x, Samples(new FileSource(() => SampleRecording.Raw(folder.PathOf("all"), format, 3, Rate))));
        Assert.Equal(x, Samples(new FileSource(() => SampleRecording.Join([.. Enumerable.Range(0, 3).Select(i => SampleRecording.Raw(folder.PathOf($"ch{i}"), format, 1, Rate))], "test"))));
    }

    [Fact]
    public void Channels_with_different_gaps_are_not_put_side_by_side()
    {
        var gap = Write(folder, "b", x, Meta(3, captures: """{"core:sample_start": 0, "core:frequency": 1e8}, {"core:sample_start": 9, "core:global_index": 50}"""));
        Assert.Contains("cannot be matched", Assert.Throws<InputException>(() => SampleRecording.Join([SigmfReader.Read(Write(folder, "a", x)), SigmfReader.Read(gap)], "test")).Message);
    }

    private string WriteCollection()
    {
        Write(folder, "front", x[..2], Meta(2, global: "\"spatial:channel_index\": 0,"));
        Write(folder, "back", [[.. x[2].Take(300).Select(value => value * Complex.ImaginaryOne)]], Meta(1, global: "\"spatial:channel_index\": 2,").Replace("1e8", "1e8, \"spatial:phase_offset\": 90"));
        return folder.Write("c.sigmf-collection", """
            {"collection": {"core:streams": [{"name": "back", "hash": ""}, ["front", ""]],
              "spatial:element_geometry": [{"point": [0, 0.1, 0]}, {"point": [0, 0, 0]}, {"point": [0, -0.1, 0.5]}]}}
            """);
    }

    private string Archive(string name, TarEntryFormat format, IEnumerable<(string Entry, string File)> files)
    {
        using var tar = new TarWriter(File.Create(folder.PathOf(name)), format);
        foreach (var (entry, file) in files)
            tar.WriteEntry(folder.PathOf(file), entry);
        return folder.PathOf(name);
    }
}
