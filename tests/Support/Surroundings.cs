namespace AdaptiveDoa.Tests;

/// <summary>What a test needs from outside itself.</summary>
internal static class Surroundings
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>A file of the measured data that may lie beside the repository. Skips the test when it is absent.</summary>
    public static string MeasuredData(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"The measured data {relativePath} is not beside the repository.");
        return path;
    }

    /// <summary>Skips the test without its native library, browser or broker. Under .ci/run, which installs them, it fails.</summary>
    public static void Require(bool present, string what)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("ADOA_TESTS_REQUIRE_TOOLS") == "1", $"{what} is not installed.");
        Assert.SkipUnless(present, $"{what} is not installed.");
    }

    /// <summary>The full path of the first of these programs that is installed.</summary>
    public static string RequireProgram(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin");
        var found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Require(found is not null, names[0]);
        return found!;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "AdaptiveDoa.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run inside the repository.");
        return folder.FullName;
    }
}
