using System.Buffers.Binary;
using AdaptiveDoa.Acquisition.Files;
using AdaptiveDoa.Formats.Sigmf;

namespace AdaptiveDoa.Acquisition.Tests;

/// <summary>Writes SigMF without the product's help.</summary>
internal static class SigmfFiles
{
    public static FileSource Play(string path, int repeat = 1) => new(() => SigmfReader.Read(path), repeat);

    public static string Meta(int channels, string datatype = "cf32_le", string global = "", string captures = """{"core:sample_start": 0, "core:frequency": 1e8}""") => $$"""
        {
          "global": { {{global}} "core:datatype": "{{datatype}}", "core:version": "1.2.5", "core:num_channels": {{channels}}, "core:sample_rate": 1000 },
          "captures": [{{captures}}],
          "annotations": []
        }
        """;

    public static string Write(TempFolder folder, string name, Complex[][] x, string? meta = null, string datatype = "cf32_le")
    {
        File.WriteAllBytes(folder.PathOf(name + ".sigmf-data"), Encode(x, datatype));
        return folder.Write(name + ".sigmf-meta", meta ?? Meta(x.Length, datatype));
    }

    public static byte[] Encode(Complex[][] x, string datatype = "cf32_le")
    {
        var bits = int.Parse(datatype.Split('_')[0][2..]);
        var bytes = new List<byte>();
        var word = new byte[8];
        for (var n = 0; n < x[0].Length; n++)
        {
            foreach (var value in x.SelectMany(channel => new[] { channel[n].Real, channel[n].Imaginary }))
            {
                var full = Math.Pow(2, bits - 1);
                BinaryPrimitives.WriteInt64LittleEndian(word, (datatype[1], bits) switch
                {
                    ('f', 32) => BitConverter.SingleToInt32Bits((float)value),
                    ('f', _) => BitConverter.DoubleToInt64Bits(value),
                    ('i', _) => (long)Math.Clamp(Math.Round(value * full), -full, full - 1),
                    _ => (long)Math.Clamp(Math.Round(value * full + full - 0.5), 0, 2 * full - 1),
                });
                bytes.AddRange(datatype.EndsWith("_be", StringComparison.Ordinal) ? word.Take(bits / 8).Reverse() : word.Take(bits / 8));
            }
        }
        return [.. bytes];
    }
}
