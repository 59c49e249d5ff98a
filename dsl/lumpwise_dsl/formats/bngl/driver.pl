# `driver.pl FOLDER` runs FOLDER/BNG2.pl on the model that comes on stdin, and prints the network last.
# Its own lines begin with "@@". One is printed each second, so it notices when nobody listens any more, and ends.
use strict;
use warnings;
use File::Temp ();

my $home = shift @ARGV;
my $scratch = File::Temp::tempdir('lumpwise-XXXXXXXX', TMPDIR => 1, CLEANUP => 1);
my ($species, $reactions, %most) = (0, 0);
$| = 1;
$SIG{PIPE} = $SIG{HUP} = sub { $SIG{PIPE} = 'IGNORE'; exit 1 };

sub report { print STDOUT "\n\@\@@_\n" or exit 1 }
sub report_size { report('size', $species, $reactions) }
$SIG{ALRM} = sub { report_size(); alarm 1 };
alarm 1;

# Reports each new record for the copies of one molecule along a shortest path through a complex.
sub report_chains {
    my @names = map { $_->Name } @{ $_[0]->Molecules };
    my (%copies, @neighbours);
    $copies{$_}++ for @names;
    for (@{ $_[0]->Edges }) {
        my ($one, $other) = /^(\d+)\.\d+ +(\d+)\.\d+/ or next;
        push @{ $neighbours[$one] }, $other;
        push @{ $neighbours[$other] }, $one;
    }
    for my $first (0 .. $#names) {
        my $name = $names[$first];
        next if $copies{$name} <= ($most{$name} ||= 1);
        my %passed = ($first => 1);
        my @queue = ($first);
        while (defined(my $here = shift @queue)) {
            report('chain', $name, $most{$name} = $passed{$here}) if $passed{$here} > $most{$name};
            for my $next (@{ $neighbours[$here] || [] }) {
                next if $passed{$next};
                $passed{$next} = $passed{$here} + ($names[$next] eq $name);
                push @queue, $next;
            }
        }
    }
}

open my $model, '>', "$scratch/model.bngl" or die "cannot write to $scratch: $!\n";
print $model $_ while <STDIN>;
close $model or die "cannot write to $scratch: $!\n";

unshift @INC, "$home/Perl2";
require BNGModel;
{
    no warnings 'redefine', 'once';
    my ($add_species, $add_reaction) = (\&SpeciesList::add, \&RxnList::add);
    *SpeciesList::add = sub {
        report_chains($_[1]);
        $species++;
        goto &$add_species;
    };
    *RxnList::add = sub { $reactions = @{ $_[0]->Array }; goto &$add_reaction };
}

# BNG2.pl ends with `exit`. This block runs before File::Temp's, which removes the folder.
END {
    alarm 0;
    if ($? == 0 and defined $scratch and open my $network, '<', "$scratch/model.net") {
        report('network');
        print STDOUT $_ while <$network>;
        close $network;
        report('end');
    }
}
@ARGV = ('--outdir', $scratch, "$scratch/model.bngl");
do "$home/BNG2.pl";
die $@ || "cannot read $home/BNG2.pl: $!\n";
