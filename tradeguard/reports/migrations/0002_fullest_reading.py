from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="peak",
            name="fullest_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="peak",
            name="fullest_limit",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="peak",
            name="fullest_value",
            field=models.TextField(blank=True, help_text="Empty unless the counter was fuller under another limit"),
        ),
        migrations.AlterField(
            model_name="peak",
            name="permille",
            field=models.BigIntegerField(
                help_text="The fullest's share of its limit; null for a limit of 0", null=True
            ),
        ),
    ]
